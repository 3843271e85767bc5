//! A real client, set up as the manual says.

use crate::support::{Folder, has_tool, path_with_mouse2c, root, run};

#[test]
fn neovim_gets_diagnostics_a_hover_and_a_definition() {
    if !has_tool("nvim") {
        return;
    }
    let manual = std::fs::read_to_string(root().join("docs/editors.md")).unwrap();
    let settings = manual.split("```lua").nth(1).and_then(|rest| rest.split("```").next());
    let folder = Folder::with("init.lua", settings.unwrap());
    folder.write("drive.lua", include_str!("neovim.lua"));
    folder.write("P.M02", "\"🐭\" #Half,8; &SQRTT\r\n\r\n~ Halves it.\r\n$H 1% 2 / @\r\n");

    let mut nvim = folder.command("nvim");
    nvim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "P.M02"]);
    nvim.args(["-c", "luafile drive.lua", "-c", "qall!"]);
    nvim.env("PATH", path_with_mouse2c()).env("HOME", folder.path(""));
    assert_eq!(
        run(&mut nvim, "").ok(),
        "&SQRTT: unknown word `&SQRTT`\nhelp: did you mean `&SQRT`?\n\
         Macro `H` (Half): takes 0 from the stack, leaves 1\n$H 1% 2 / @\n"
    );
}
