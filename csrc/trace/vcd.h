/* Value change dumps (IEEE 1364), which logic analysers write and PulseView reads. */
#ifndef EPD_TRACE_VCD_H
#define EPD_TRACE_VCD_H

#include <stdio.h>

#include "trace/event.h"
#include "trace/output.h"

enum { EPD_VCD_BUS_WIRES = 4, EPD_VCD_WIRES = EPD_VCD_BUS_WIRES + EPD_MAX_PINS };

typedef struct {
    epd_output *output;
    const epd_link *link;
    int64_t tick;                 /* the last time written */
    int8_t levels[EPD_VCD_WIRES]; /* -1 until known */
    int pwm_wire;                 /* -1 while no square wave runs */
    epd_time next_pwm_edge;
} epd_vcd_writer;

/* The wires are sclk, mosi, miso, cs and the link's pin roles; on a serial link, tx and rx. */
void epd_vcd_start(epd_vcd_writer *writer, epd_output *output, const epd_link *link);
void epd_vcd_write(epd_vcd_writer *writer, const epd_event *event);
void epd_vcd_finish(epd_vcd_writer *writer);

/* Which channel of a capture is which wire. */
typedef struct {
    const char *wire;  /* sclk, mosi, miso, cs or a pin role */
    const char *names; /* what the file may call it, in any case, parted by | */
    bool required;
} epd_channel;

typedef struct {
    epd_channel items[EPD_VCD_WIRES]; /* the first four are sclk, mosi, miso and cs */
    size_t count;
} epd_channels;

/* Decodes SPI, sampling where the clock rises, as modes 0 and 3 do. A pin's first level comes as a
 * read, and so does every level of busy. Bits that make no whole byte are counted. */
bool epd_vcd_read(FILE *file, const epd_channels *channels, epd_event_sink *sink, void *context,
                  long *stray_bits, epd_error *err);

#endif
