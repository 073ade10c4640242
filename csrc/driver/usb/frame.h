/* The EPD Driver Board's frames. Source: "EPD Driver Board", Preliminary Specification rev 1.2,
 * section 4.4, which names neither the CRC nor the byte order. */
#ifndef EPD_DRIVER_USB_FRAME_H
#define EPD_DRIVER_USB_FRAME_H

#include "driver/driver.h"

typedef enum {
    USB_WIDTH = 1,
    USB_HEIGHT,
    USB_VCOM,
    USB_GREYS,
    USB_BUS_WIDTH,
    USB_CONTRAST,
    USB_LINE,
    USB_SHOW,
    USB_CLEAR,
} epd_usb_id;

typedef enum { USB_SILENT, USB_OK, USB_FAIL, USB_BUSY, USB_GARBLED } epd_usb_status;

enum { USB_MAX_WIDTH = 2200, USB_MAX_HEIGHT = 1650, USB_MAX_DATA = USB_MAX_WIDTH / 2 };

/* Indexes into the lists of names, where 0 is "auto". */
typedef struct {
    int crc, byte_order, crc_start;
} epd_usb_framing;

extern const char *const epd_usb_crc_names[], *const epd_usb_order_names[],
                                                  *const epd_usb_start_names[];

typedef struct {
    int id, counter;
    epd_bytes data;
} epd_usb_message;

void epd_usb_put_word(const epd_usb_framing *framing, int word, uint8_t bytes[2]);

/* Sends a frame once and waits for its answer. After a silence it brings the board back in step. */
bool epd_usb_exchange(epd_link *link, const epd_usb_framing *framing,
                      const epd_usb_message *message, epd_time patience, epd_usb_status *status,
                      epd_error *err);

/* The same, waiting out BUSY. */
bool epd_usb_exchange_when_free(epd_link *link, const epd_usb_framing *framing,
                                const epd_usb_message *message, epd_time patience,
                                epd_usb_status *status, epd_error *err);

/* A garbled length can have the board wait for 65535 bytes; this sends them, in six seconds. */
bool epd_usb_outlast_any_frame(epd_link *link, epd_error *err);

/* Fills in what `*framing` leaves open, by sending a harmless message until the board accepts it.
 * The framing that worked last time is tried first. */
bool epd_usb_find_framing(epd_panel *panel, epd_usb_framing *framing,
                          const epd_usb_message *harmless, epd_error *err);

const char *epd_usb_message_name(int id);
const char *epd_usb_status_name(epd_usb_status status);
void epd_usb_describe(epd_message *message, epd_text *words);

#endif
