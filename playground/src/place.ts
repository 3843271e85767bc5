// Where the person was. A reload returns to this tab's place, and a new tab to the latest of any.

const KEY = "mouse2c.place";

/** It may come from another version of the page, so nothing in it is trusted. */
type Place = Partial<
  Record<"open" | "breakpoints" | "language" | "level" | "guide" | "lesson", unknown>
>;

function recall(): Place {
  try {
    return {
      ...(JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? "") as Place),
    };
  } catch {
    return {};
  }
}

const place = recall();

/** As it was when the page was loaded. */
export const lastPlace: Place = { ...place };

export function remember(change: Place): void {
  const json = JSON.stringify(Object.assign(place, change));
  try {
    sessionStorage.setItem(KEY, json);
    localStorage.setItem(KEY, json);
  } catch {
    // No work is lost with it, and the list of programs warns of storage that fails.
  }
}
