/* The model of a PDi TCon board. */
#include <string.h>

#include "sim/model.h"

enum { CONTROL, BUSY, POWER };
enum { HEADER_LENGTH = 2, MOST_BYTES = 163840 };

typedef struct {
    const char *panel;
    int width, height, line_bytes, header;
    int shortest_bit_ns, select_to_data_ms;
} variant;

static const variant variants[] = {
    {"tcon-1.44", 128, 96, 16, 0x03A0, 16000, 1}, {"tcon-2.0", 200, 96, 26, 0x03A0, 16000, 1},
    {"tcon-2.7", 264, 176, 34, 0x03A0, 16000, 1}, {"tcon-3.0", 240, 320, 30, 0x04A0, 2000, 1},
    {"tcon-4.41", 400, 300, 50, 0x04A0, 2000, 1}, {"tcon-7.4", 480, 800, 60, 0x04A0, 2000, 60},
    {"tcon-8.1", 768, 1024, 96, 0x05A0, 2000, 1}, {"tcon-10.2", 1024, 1280, 128, 0x06A0, 100, 1},
};

typedef struct {
    int bit_order, header_bit_order; /* options: 1 for least significant first */
    epd_time supplied_at, control_changed_at, selected_at, clock_stopped_at, busy_until;
    int rising_edges; /* of the control pin, since the supply came */
    bool is_updating, is_spoilt, ignores_frame;
    int received;
    uint8_t bytes[HEADER_LENGTH + MOST_BYTES];
} board;

static const variant *variant_of(const epd_wire *wire)
{
    return &variants[wire->variant];
}

static bool is_small(const epd_wire *wire)
{
    return variant_of(wire)->header == 0x03A0;
}

static bool knows(const char *panel, epd_wire *wire)
{
    for (wire->variant = 0; wire->variant < (int)EPD_COUNT(variants); wire->variant++) {
        wire->width = variant_of(wire)->width;
        wire->height = variant_of(wire)->height;
        if (strcmp(variant_of(wire)->panel, panel) == 0)
            return true;
    }
    return false;
}

static const char *const *roles(const epd_wire *wire)
{
    static const char *const small[] = {"reset", "busy", "power", NULL};
    static const char *const large[] = {"on", "busy", "power", NULL};
    return is_small(wire) ? small : large;
}

static void start(epd_wire *wire)
{
    board *tcon = epd_wire_state(wire);
    tcon->supplied_at = tcon->control_changed_at = -EPD_S(1);
}

static bool has_supply(const epd_wire *wire)
{
    return epd_wire_allows(wire, POWER);
}

static bool is_running(const epd_wire *wire)
{
    return has_supply(wire) && epd_wire_allows(wire, CONTROL);
}

static bool is_powered(epd_wire *wire)
{
    return epd_wire_level(wire, CONTROL) || epd_wire_level(wire, POWER);
}

static bool bit_of(uint8_t byte, int index, int bit_order)
{
    return byte >> (bit_order ? index : 7 - index) & 1;
}

static void settle(epd_wire *wire)
{
    board *tcon = epd_wire_state(wire);
    if (!tcon->is_updating || wire->now < tcon->busy_until)
        return;
    tcon->is_updating = false;
    wire->refreshes++;
    uint8_t *pixel = epd_wire_pixels(wire);
    for (int y = 0; y < wire->height; y++) {
        const uint8_t *line = tcon->bytes + HEADER_LENGTH + y * variant_of(wire)->line_bytes;
        for (int x = 0; x < wire->width; x++)
            *pixel++ = bit_of(line[x / 8], x % 8, tcon->bit_order) ? EPD_BLACK : EPD_WHITE;
    }
}

static void pin(epd_wire *wire, int role)
{
    board *tcon = epd_wire_state(wire);
    if (!is_running(wire) && tcon->is_updating) {
        epd_wire_violate(wire, "stopped-during-update",
                         "the board was stopped before the update ended");
        epd_wire_fill_glass(wire, EPD_HALF_DRIVEN);
        tcon->is_updating = false;
    }
    tcon->ignores_frame = true;
    if (role == POWER) {
        if (has_supply(wire) && (epd_wire_level(wire, CONTROL) || !wire->selected))
            epd_wire_violate(wire, "input-high-at-power-on",
                             "chip select and the control pin must be low when the supply comes");
        tcon->supplied_at = wire->now;
        tcon->rising_edges = 0;
    } else if (role == CONTROL) {
        if (is_running(wire)) {
            epd_wire_require_wait(wire, "supply-setup", "the pause after the supply came",
                                  tcon->supplied_at, EPD_MS(is_small(wire) ? 10 : 20));
            if (is_small(wire))
                epd_wire_require_wait(wire, "reset-pulse", "the reset pulse",
                                      tcon->control_changed_at, EPD_MS(5));
            tcon->rising_edges++;
        }
        tcon->control_changed_at = wire->now;
    }
}

static bool busy(epd_wire *wire, epd_time *until)
{
    const board *tcon = epd_wire_state(wire);
    if (tcon->is_updating)
        *until = tcon->busy_until;
    return tcon->is_updating;
}

/* Only a fall after a rise ends the update: a host may look before BUSY is up. */
static void saw_busy(epd_wire *wire, bool level)
{
    board *tcon = epd_wire_state(wire);
    if (level || tcon->busy_until == EPD_NEVER)
        tcon->busy_until = level ? EPD_NEVER : wire->now;
    settle(wire);
}

static void begin_update(epd_wire *wire, board *tcon)
{
    int expected = HEADER_LENGTH + variant_of(wire)->line_bytes * wire->height, header = 0;
    for (int bit = 0; bit < 8 * HEADER_LENGTH; bit++)
        header = header << 1 | bit_of(tcon->bytes[bit / 8], bit % 8, tcon->header_bit_order);
    if (header != variant_of(wire)->header) {
        epd_wire_violate(wire, "bad-header", "the header was %04X; it must be %04X",
                         (unsigned)header, (unsigned)variant_of(wire)->header);
    } else if (tcon->received != expected) {
        epd_wire_violate(wire, "wrong-length", "chip select rose after %d bytes; a picture has %d",
                         tcon->received, expected);
    } else if (tcon->is_spoilt) {
        epd_wire_violate(wire, "header-pause-too-long",
                         "the pause after the header was over 150 ms");
    } else {
        /* The typical time, growing to the longest at 0 degrees. */
        double typical = is_small(wire) ? 1 : 2.5, cold = (20 - wire->conditions.temperature) / 20;
        double seconds = typical + (5 - typical) * (cold < 0 ? 0 : cold > 1 ? 1 : cold);
        /* A capture's board may have been quicker than typical. */
        tcon->busy_until = wire->now + (epd_time)((wire->replaying ? typical / 2 : seconds) * 1e9);
        tcon->is_updating = true;
    }
}

static void on_select(epd_wire *wire)
{
    board *tcon = epd_wire_state(wire);
    if (wire->selected) {
        tcon->selected_at = wire->now;
        tcon->ignores_frame = !is_running(wire) || tcon->is_updating;
        tcon->is_spoilt = false;
        tcon->received = 0;
        if (is_running(wire))
            epd_wire_require_wait(wire, "reset-to-select", "the pause before chip select",
                                  tcon->control_changed_at, EPD_MS(19));
    } else if (!tcon->ignores_frame && tcon->received > 1) {
        begin_update(wire, tcon);
    }
}

/* The first byte may turn out to be a poll, so what concerns it is checked at the second. */
static void check_pause(epd_wire *wire, board *tcon)
{
    int index = tcon->received - HEADER_LENGTH;
    epd_time since = tcon->clock_stopped_at;
    if (tcon->received == 1) {
        epd_wire_require_wait(wire, "select-to-data", "the pause before the header",
                              tcon->selected_at + 8 * wire->bit_time,
                              EPD_MS(variant_of(wire)->select_to_data_ms));
        if (is_small(wire) && epd_wire_has(wire, CONTROL) && tcon->rising_edges < 2)
            epd_wire_violate(wire, "no-reset", "the board got no reset pulse after power-on");
    } else if (index == 0) {
        epd_wire_require_wait(wire, "header-pause", "the pause after the header", since,
                              EPD_MS(is_small(wire) ? 120 : 5));
        tcon->is_spoilt = is_small(wire) && wire->now - since > EPD_MS(150);
    } else if (index > 0 && index % variant_of(wire)->line_bytes == 0) {
        epd_wire_require_wait(wire, "line-pause", "the pause after a line", since,
                              EPD_MS(is_small(wire) ? 1 : 5));
    } else if (index > 0 && index % 2 == 0 && is_small(wire)) {
        epd_wire_require_wait(wire, "pair-pause", "the pause after two bytes", since,
                              wire->bit_time);
    }
}

static uint8_t exchange(epd_wire *wire, uint8_t byte)
{
    board *tcon = epd_wire_state(wire);
    if (!is_running(wire))
        return 0;
    epd_wire_require_mode(wire, 0);
    epd_wire_require_bit_time(wire, variant_of(wire)->shortest_bit_ns, EPD_MS(1));
    if (!tcon->ignores_frame) {
        int line_bytes = variant_of(wire)->line_bytes, index = tcon->received - HEADER_LENGTH;
        check_pause(wire, tcon);
        if (index >= 0 && index % line_bytes >= wire->width / 8 && byte != 0)
            epd_wire_violate(wire, "pad-byte", "the byte after a line's pixels must be 00");
        if (tcon->received < (int)sizeof tcon->bytes)
            tcon->bytes[tcon->received] = byte;
        tcon->received += tcon->received < INT32_MAX;
        tcon->clock_stopped_at = wire->now + 8 * wire->bit_time;
    }
    return tcon->is_updating ? 0xFF : 0x00;
}

static const char *const bit_orders[] = {"msb", "lsb", NULL};
static const epd_field options[] = {
    {EPD_FIELD(CHOICE, board, bit_order), .choices = bit_orders},
    {EPD_FIELD(CHOICE, board, header_bit_order), .choices = bit_orders},
    {0},
};

const epd_model epd_tcon_model = {
    .knows = knows,
    .roles = roles,
    .options = options,
    .state_size = sizeof(board),
    .start = start,
    .settle = settle,
    .is_powered = is_powered,
    .select = on_select,
    .exchange = exchange,
    .pin = pin,
    .busy = busy,
    .saw_busy = saw_busy,
};
