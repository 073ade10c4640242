/* The link over a serial port: 8 data bits, no parity, 1 stop bit. */
#ifndef EPD_LINK_SERIAL_H
#define EPD_LINK_SERIAL_H

#include "link/link.h"

epd_link *epd_serial_open(const char *device, int baud, bool flow_control, epd_error *err);

#endif
