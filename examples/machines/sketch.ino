// An Arduino sketch. Put the translated program's .c file in the same folder.

extern "C" {
int mouse_run(void);

void mouse_put(unsigned char byte) {
    Serial.write(byte);
}

int mouse_get(void) {
    while (!Serial.available()) {}
    return Serial.read();
}
}

void setup() {
    Serial.begin(9600);
    mouse_run();
}

void loop() {}
