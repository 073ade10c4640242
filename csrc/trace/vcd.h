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
    char wire[EPD_ROLE_SIZE];    /* sclk, mosi, miso, cs or a pin role */
    char channel[EPD_NAME_SIZE]; /* its name in the file, in any case */
    bool required, found;
} epd_channel;

/* Decodes SPI, sampling where the clock rises as modes 0 and 3 do. The first four channels must be
 * sclk, mosi, miso and cs. `ready` is called once the header has set each channel's `found`. */
typedef struct {
    epd_channel *channels;
    size_t count;
    void (*ready)(void *context);
    epd_event_sink *sink;
    void *context;
} epd_vcd_request;
bool epd_vcd_read(FILE *file, const epd_vcd_request *request, epd_error *err);

#endif
