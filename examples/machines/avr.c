/* An ATmega328P at 16 MHz, which talks over its UART at 9600 baud. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

__attribute__((constructor)) static void open_uart(void) {
    UBRR0 = 103;
    UCSR0B = _BV(RXEN0) | _BV(TXEN0);
}

void mouse_put(unsigned char byte) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = byte;
}

/* A terminal's Enter key sends a carriage return. */
int mouse_get(void) {
    loop_until_bit_is_set(UCSR0A, RXC0);
    unsigned char byte = UDR0;
    return byte == '\r' ? '\n' : byte;
}

/* Sleep that nothing can interrupt also ends simavr. */
void mouse_halt(int status) {
    (void)status;
    cli();
    sleep_mode();
}
