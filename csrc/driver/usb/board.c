/* The EPD Driver Board: settings, lines of four-bit greys, and "show", over a serial port. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/usb/frame.h"

enum { ATTEMPTS = 4, LOWEST_VCOM = -5110, LEAST_MILLIVOLTS = 6, NO_VCOM = 1, BRIGHTEST = 15 };

#define ANSWER_PATIENCE EPD_S(3)
#define DRAWING_PATIENCE EPD_S(60)

typedef struct {
    epd_usb_framing given;                      /* first, for the options' sake */
    int levels, bus_width, left_pixel, zero_is; /* indexes into their names */
    int vcom, contrast;
    epd_usb_framing framing;
} board;

static const char *const level_names[] = {"8", "16", "2", NULL};
static const int level_counts[] = {8, 16, 2};
static const char *const bus_width_names[] = {"16", "8", NULL};
static const uint8_t bus_widths[] = {16, 8};

static const epd_field options[] = {
    {EPD_FIELD(INT, board, vcom), .min = LOWEST_VCOM, .max = 0},
    {EPD_FIELD(INT, board, contrast), .min = 1, .max = 100},
    {EPD_FIELD(CHOICE, board, levels), .choices = level_names},
    {EPD_FIELD(CHOICE, board, bus_width), .choices = bus_width_names},
    {EPD_FIELD(CHOICE, board, left_pixel), .choices = (const char *const[]){"high", "low", NULL}},
    {EPD_FIELD(CHOICE, board, zero_is), .choices = (const char *const[]){"black", "white", NULL}},
    {EPD_FIELD(CHOICE, epd_usb_framing, crc), .choices = epd_usb_crc_names},
    {EPD_FIELD(CHOICE, epd_usb_framing, crc_start), .choices = epd_usb_start_names},
    {EPD_FIELD(CHOICE, epd_usb_framing, byte_order), .choices = epd_usb_order_names},
    {0},
};

/* The range is the board's; the specification has none for the glass. */
static const epd_panel_type panels[] = {
    {"usb-13.3", USB_MAX_WIDTH, USB_MAX_HEIGHT, 8, .dpi = 207, .coldest = -10, .warmest = 60},
    {.width = 0},
};

static bool parse_name(const char *name, epd_panel_type *type)
{
    if (strncmp(name, "usb-", strlen("usb-")) != 0)
        return false;
    char *rest;
    long width = strtol(name + strlen("usb-"), &rest, 10);
    long height = *rest == 'x' ? strtol(rest + 1, NULL, 10) : 0;
    if (width < 1 || width > USB_MAX_WIDTH || height < 1 || height > USB_MAX_HEIGHT)
        return false;
    *type = panels[0];
    type->width = (int)width;
    type->height = (int)height;
    type->dpi = 0;
    snprintf(type->name, sizeof type->name, "usb-%ldx%ld", width, height);
    return strcmp(type->name, name) == 0;
}

static void set_defaults(epd_panel *panel)
{
    ((board *)panel->state)->vcom = NO_VCOM;
}

static bool take_options(epd_panel *panel, epd_error *err)
{
    const board *state = panel->state;
    panel->type.levels = level_counts[state->levels];
    return state->vcom >= 0 || state->vcom <= -LEAST_MILLIVOLTS ||
           epd_fail(err, EPD_E_ARGUMENT, "vcom is in millivolts, as in vcom=-2840 for -2.84 V");
}

static epd_time patience_for(int id)
{
    return id == USB_SHOW || id == USB_CLEAR ? DRAWING_PATIENCE : ANSWER_PATIENCE;
}

/* Each message says where its data goes, so sending one twice does no harm. */
static bool deliver(epd_panel *panel, epd_usb_message message, epd_time patience, epd_error *err)
{
    const board *state = panel->state;
    epd_usb_status status = USB_SILENT;
    for (int attempt = 1; attempt <= ATTEMPTS && status != USB_OK; attempt++) {
        bool is_last_hope = attempt == ATTEMPTS && status == USB_SILENT;
        if ((is_last_hope && !epd_usb_outlast_any_frame(panel->link, err)) ||
            !epd_usb_exchange_when_free(panel->link, &state->framing, &message,
                                        attempt == 1 ? patience : ANSWER_PATIENCE, &status, err))
            return false;
    }
    return status == USB_OK ||
           epd_fail(err, status == USB_SILENT ? EPD_E_NO_ANSWER : EPD_E_CONTROLLER,
                    "the board did not take the %s message in %d tries (%s); check the cable, the "
                    "panel's size and the options",
                    epd_usb_message_name(message.id), ATTEMPTS, epd_usb_status_name(status));
}

static bool deliver_byte(epd_panel *panel, epd_usb_id id, int value, epd_error *err)
{
    uint8_t data = (uint8_t)value;
    return deliver(panel, (epd_usb_message){.id = id, .data = {&data, 1}}, patience_for(id), err);
}

static bool deliver_word(epd_panel *panel, epd_usb_id id, int value, epd_error *err)
{
    uint8_t data[2];
    epd_usb_put_word(&((const board *)panel->state)->framing, value, data);
    return deliver(panel, (epd_usb_message){.id = id, .data = {data, 2}}, ANSWER_PATIENCE, err);
}

static epd_usb_message harmless_message(const board *state)
{
    return (epd_usb_message){.id = USB_BUS_WIDTH, .data = {&bus_widths[state->bus_width], 1}};
}

/* The board looks after the panel's supply. */
static bool power_off(epd_panel *panel, epd_error *err)
{
    (void)panel, (void)err;
    return true;
}

static bool make_safe(epd_panel *panel, bool charged, epd_error *err)
{
    (void)charged;
    return power_off(panel, err);
}

/* A VCOM in the wrong byte order could harm the glass, so the framing comes first. */
static bool power_on(epd_panel *panel, epd_purpose purpose, epd_error *err)
{
    board *state = panel->state;
    epd_usb_message harmless = harmless_message(state);
    state->framing = state->given;
    if (!epd_usb_find_framing(panel, &state->framing, &harmless, err))
        return false;
    return epd_only_asks(purpose) ||
           (deliver_word(panel, USB_WIDTH, panel->type.width, err) &&
            deliver_word(panel, USB_HEIGHT, panel->type.height, err) &&
            deliver_byte(panel, USB_GREYS, panel->type.levels, err) &&
            (state->vcom == NO_VCOM || deliver_word(panel, USB_VCOM, -state->vcom, err)) &&
            (!state->contrast || deliver_byte(panel, USB_CONTRAST, state->contrast, err)));
}

static size_t pack_line(const board *state, const uint8_t *pixels, int width, uint8_t *line)
{
    size_t length = (size_t)(width + 1) / 2;
    memset(line, 0, length);
    for (int x = 0; x < width; x++) {
        int grey = (pixels[x] * BRIGHTEST + EPD_WHITE / 2) / EPD_WHITE;
        bool is_high = x % 2 == state->left_pixel;
        line[x / 2] |= (uint8_t)((state->zero_is ? BRIGHTEST - grey : grey) << (is_high ? 4 : 0));
    }
    return length;
}

static bool upload(epd_panel *panel, const epd_update *update, epd_error *err)
{
    const epd_image *picture = update->picture;
    for (int y = 0; !update->clearing && y < picture->height; y++) {
        uint8_t line[USB_MAX_DATA];
        size_t length = pack_line(panel->state, epd_image_row(picture, y), picture->width, line);
        if (!deliver(panel, (epd_usb_message){USB_LINE, y, {line, length}}, ANSWER_PATIENCE, err) ||
            !epd_panel_progress(panel, y + 1, picture->height, err))
            return false;
    }
    return true;
}

/* The OK may come before the glass is done; then the board answers BUSY until it is. */
static bool refresh(epd_panel *panel, const epd_update *update, epd_error *err)
{
    return (update->clearing ? deliver_byte(panel, USB_CLEAR, 0, err)
                             : deliver_byte(panel, USB_SHOW, 1, err)) &&
           deliver(panel, harmless_message(panel->state), DRAWING_PATIENCE, err);
}

static bool info(epd_panel *panel, epd_facts *facts, epd_error *err)
{
    (void)err;
    const board *state = panel->state;
    epd_facts_text(facts, "family", "usb");
    epd_facts_text(facts, "crc", "%s", epd_usb_crc_names[state->framing.crc]);
    epd_facts_text(facts, "crc_start", "%s", epd_usb_start_names[state->framing.crc_start]);
    epd_facts_text(facts, "byte_order", "%s", epd_usb_order_names[state->framing.byte_order]);
    return true;
}

static bool send_message(epd_panel *panel, const void *given, epd_reply *reply, epd_error *err)
{
    const board *state = panel->state;
    const epd_usb_message *message = given;
    epd_usb_status status;
    if (message->data.length > USB_MAX_DATA)
        return epd_fail(err, EPD_E_ARGUMENT, "a message has at most %d bytes of data",
                        USB_MAX_DATA);
    if (!epd_usb_exchange(panel->link, &state->framing, message, patience_for(message->id), &status,
                          err))
        return false;
    reply->kind = EPD_REPLY_DATA;
    reply->number = (int)status;
    reply->status_name = epd_usb_status_name(status);
    return true;
}

/* The message's id, then its data. */
static bool command(epd_panel *panel, epd_bytes bytes, epd_reply *reply, epd_error *err)
{
    epd_usb_message message = {.id = bytes.data[0], .data = {bytes.data + 1, bytes.length - 1}};
    return send_message(panel, &message, reply, err);
}

static const epd_field message_fields[] = {
    {EPD_FIELD(INT, epd_usb_message, id), .max = UINT8_MAX, .required = true},
    {EPD_FIELD(INT, epd_usb_message, counter), .max = UINT16_MAX},
    {EPD_FIELD(BYTES, epd_usb_message, data)},
    {0},
};

static const epd_step steps[] = {{.name = "message", .fields = message_fields, .run = send_message},
                                 {0}};

const epd_driver epd_usb_driver = {
    .name = "EPD Driver Board",
    .panels = panels,
    .parse_name = parse_name,
    .options = options,
    .state_size = sizeof(board),
    .steps = steps,
    .set_defaults = set_defaults,
    .take_options = take_options,
    .make_safe = make_safe,
    .power_on = power_on,
    .power_off = power_off,
    .upload = upload,
    .refresh = refresh,
    .info = info,
    .command = command,
    .describe = epd_usb_describe,
};
