/* A Z80 in SDCC's simulator, which is told to listen at this address with -I 'if=rom[0x7fff]'.
   On a real board, use its serial port instead. */
#define SIMULATOR (*(volatile unsigned char *)0x7fff)

void mouse_put(unsigned char byte) {
    SIMULATOR = 'w';
    SIMULATOR = byte;
}

int mouse_get(void) {
    SIMULATOR = 'f';
    if (!SIMULATOR) return -1;
    SIMULATOR = 'r';
    return SIMULATOR;
}

void mouse_halt(int status) {
    (void)status;
    SIMULATOR = 's';
}
