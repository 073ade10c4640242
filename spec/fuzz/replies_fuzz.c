/* Controllers' replies: each driver on a simulated link whose answers are changed by the input.
 * The first byte picks the panel; each later one is XORed into the next byte that is received. */
#include <stdlib.h>

#include "driver/display.h"
#include "link/recorder.h"
#include "sim/link.h"

enum { FIRST_DRAWING_BYTE = 250 };

static epd_bytes input;
static epd_link_ops honest;

static void tamper(uint8_t *bytes, size_t length)
{
    for (size_t i = 0; bytes && i < length && input.length > 0; i++, input.length--)
        bytes[i] ^= *input.data++;
}

static bool transfer(epd_link *link, const epd_segment *segments, size_t count, epd_error *err)
{
    bool ok = honest.transfer(link, segments, count, err);
    for (size_t i = 0; i < count; i++)
        tamper(segments[i].rx, segments[i].length);
    return ok;
}

static bool receive(epd_link *link, uint8_t *into, size_t *count, epd_time deadline, epd_error *err)
{
    bool ok = honest.receive(link, into, count, deadline, err);
    tamper(into, *count);
    return ok;
}

static void use(epd_display *display, bool draws)
{
    static const uint8_t commands[][4] = {{0x30, 0x01, 0x01, 0x00}, {0xA0, 0x01, 0x01, 0xFF}};
    epd_error err;
    epd_facts facts = {0};
    double celsius;
    epd_display_info(display, &facts, &err);
    epd_display_temperature(display, &celsius, &err);
    for (size_t i = 0; i < EPD_COUNT(commands); i++)
        epd_display_command(display, (epd_bytes){commands[i], sizeof commands[i]}, &(epd_reply){0},
                            &err);
    if (draws)
        epd_display_clear(display, &err);
    epd_display_power_off(display, &err);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const panels[] = {"tcm-p441", "tcm2-p441", "tcon-1.44", "usb-8x8",
                                         "cog2-1.44"};
    if (size == 0)
        return 0;
    size_t choice = data[0] % EPD_COUNT(panels);
    input = (epd_bytes){data + 1, size - 1};
    epd_error err;
    epd_sim *sim = epd_sim_new(&err);
    epd_display *display = epd_display_new(panels[choice], &err);
    if (!epd_display_open(display, &sim->link, &err) ||
        !epd_recorder_start(&sim->link, "/dev/null", &err))
        abort();
    epd_link_ops lying = honest = *sim->link.ops;
    lying.transfer = honest.transfer ? transfer : NULL;
    lying.receive = honest.receive ? receive : NULL;
    sim->link.ops = &lying;
    /* Drawing is slow, so few inputs do it; and a COG reads nothing meanwhile. */
    use(display, data[0] >= FIRST_DRAWING_BYTE && choice + 1 < EPD_COUNT(panels));
    if (epd_wire_is_powered(sim->wire))
        abort();
    epd_display_free(display);
    epd_link_close(&sim->link, &err);
    return 0;
}
