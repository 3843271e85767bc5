/* Giving up the fast version of a program. */

//: general_version
static void (*general_version)(void);

//: mouse_fall_back_on needs mouse_restart
void mouse_fall_back_on(void (*general)(void)) {
    general_version = general;
    give_up_keeping = mouse_restart;
}

//: mouse_restart needs give_up_keeping mouse_input settings first_settings general_version mouse_stop start_timer
void mouse_restart(void) {
    progress.busy = 1;
    progress.passed = 0;
    discard_output();
    give_up_keeping = NULL;
    mouse_input.next = 0;
    settings = first_settings;
    general_version();
    mouse_stop();
}
