/* The link over spidev, GPIO lines and PWM. */
#ifndef EPD_LINK_SPI_H
#define EPD_LINK_SPI_H

#include "link/link.h"

typedef struct {
    const char *role, *name;
} epd_wiring;

/* `sensor` is the board's thermometer, or NULL. */
epd_link *epd_spi_open(const char *device, const epd_wiring *pins, size_t pin_count,
                       const char *sensor, epd_error *err);

#endif
