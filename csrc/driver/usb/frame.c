#include "driver/usb/frame.h"

#include <stdio.h>
#include <string.h>

enum { START_BYTE = 0x8A, ID_AT = 3, COUNTER_AT = 4, DATA_AT = 6, OVERHEAD = 8 };
enum { LITTLE = 1, BIG };
enum { START_INCLUDED = 1, START_EXCLUDED };
enum { GDL90 = 1 };

/* What the shortest frame's length, 9, claims when it is read in the other byte order. */
enum { FILLER_LENGTH = 0x0900 };

#define PROBE_PATIENCE EPD_MS(500)
#define FILLER_PATIENCE EPD_MS(500)
#define BUSY_INTERVAL EPD_MS(100)
#define BUSY_PATIENCE EPD_S(60)

const char *const epd_usb_order_names[] = {"auto", "little", "big", NULL};
const char *const epd_usb_start_names[] = {"auto", "included", "excluded", NULL};

/* GDL 90 is first, as the specification's wording follows that protocol's. */
const char *const epd_usb_crc_names[] = {"auto",        "gdl90",  "modbus", "arc", "xmodem",
                                         "ccitt-false", "kermit", "x-25",   NULL};

static const struct {
    uint16_t polynomial, seed, final_xor;
    bool reflected;
} crcs[] = {
    [GDL90] = {0x1021, 0x0000, 0, false}, {0xA001, 0xFFFF, 0, true},  {0xA001, 0x0000, 0, true},
    {0x1021, 0x0000, 0, false},           {0x1021, 0xFFFF, 0, false}, {0x8408, 0x0000, 0, true},
    {0x8408, 0xFFFF, 0xFFFF, true},
};

/* GDL 90 adds each byte after the shifts instead of before. */
static uint16_t compute_crc(int kind, const uint8_t *bytes, size_t length)
{
    unsigned crc = crcs[kind].seed, polynomial = crcs[kind].polynomial;
    for (size_t i = 0; i < length; i++) {
        if (kind != GDL90)
            crc ^= crcs[kind].reflected ? bytes[i] : (unsigned)bytes[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crcs[kind].reflected ? crc >> 1 ^ (crc & 1 ? polynomial : 0)
                                       : crc << 1 ^ (crc & 0x8000 ? polynomial : 0);
        if (kind == GDL90)
            crc ^= bytes[i];
    }
    return (uint16_t)(crc ^ crcs[kind].final_xor);
}

void epd_usb_put_word(const epd_usb_framing *framing, int word, uint8_t bytes[2])
{
    bytes[framing->byte_order == BIG] = (uint8_t)word;
    bytes[framing->byte_order != BIG] = (uint8_t)(word >> 8);
}

static size_t build(const epd_usb_framing *framing, const epd_usb_message *message, uint8_t *frame)
{
    size_t end = DATA_AT + message->data.length, skipped = framing->crc_start == START_EXCLUDED;
    frame[0] = START_BYTE;
    epd_usb_put_word(framing, (int)(message->data.length + OVERHEAD), frame + 1);
    frame[ID_AT] = (uint8_t)message->id;
    epd_usb_put_word(framing, message->counter, frame + COUNTER_AT);
    if (message->data.length > 0)
        memcpy(frame + DATA_AT, message->data.data, message->data.length);
    uint16_t crc = compute_crc(framing->crc, frame + skipped, end - skipped);
    frame[end] = (uint8_t)crc;
    frame[end + 1] = (uint8_t)(crc >> 8);
    return message->data.length + OVERHEAD;
}

static bool drop_answers(epd_link *link, epd_time patience, epd_error *err)
{
    uint8_t ignored[256];
    size_t count = sizeof ignored;
    return epd_link_receive(link, ignored, &count, patience, err);
}

/* Finishes a frame that the board is still waiting on, and starts no new one. Not with zeros:
 * those would give a frame that was cut short a valid CRC. */
static bool fill(epd_link *link, int times, epd_error *err)
{
    uint8_t filler[FILLER_LENGTH];
    memset(filler, 0xFF, sizeof filler);
    for (int i = 0; i < times; i++)
        if (!epd_link_send(link, (epd_bytes){filler, sizeof filler}, err))
            return false;
    return drop_answers(link, FILLER_PATIENCE, err);
}

bool epd_usb_outlast_any_frame(epd_link *link, epd_error *err)
{
    return fill(link, UINT16_MAX / FILLER_LENGTH + 1, err);
}

static epd_usb_status status_of(uint8_t byte)
{
    return byte >= USB_OK && byte <= USB_BUSY ? (epd_usb_status)byte : USB_GARBLED;
}

bool epd_usb_exchange(epd_link *link, const epd_usb_framing *framing,
                      const epd_usb_message *message, epd_time patience, epd_usb_status *status,
                      epd_error *err)
{
    uint8_t frame[OVERHEAD + USB_MAX_DATA], answer = 0;
    size_t count = 1;
    if (!drop_answers(link, 0, err) ||
        !epd_link_send(link, (epd_bytes){frame, build(framing, message, frame)}, err) ||
        !epd_link_receive(link, &answer, &count, patience, err))
        return false;
    *status = count ? status_of(answer) : USB_SILENT;
    return count > 0 || fill(link, 1, err);
}

bool epd_usb_exchange_when_free(epd_link *link, const epd_usb_framing *framing,
                                const epd_usb_message *message, epd_time patience,
                                epd_usb_status *status, epd_error *err)
{
    epd_time deadline = epd_link_now(link) + BUSY_PATIENCE;
    while (epd_usb_exchange(link, framing, message, patience, status, err)) {
        if (*status != USB_BUSY)
            return true;
        if (epd_link_now(link) >= deadline)
            return epd_fail(err, EPD_E_TIMEOUT,
                            "the board answered BUSY for %g s; switch it off and on",
                            epd_seconds(BUSY_PATIENCE));
        if (!epd_link_sleep(link, BUSY_INTERVAL, err))
            break;
    }
    return false;
}

enum { CRC_COUNT = EPD_COUNT(crcs) - 1, CANDIDATES = 2 * 2 * CRC_COUNT };

/* Those of one byte order come together. */
static epd_usb_framing candidate(int number)
{
    return (epd_usb_framing){.crc = 1 + number % CRC_COUNT,
                             .crc_start = 1 + number / CRC_COUNT % 2,
                             .byte_order = 1 + number / CRC_COUNT / 2};
}

static bool is_allowed(const epd_usb_framing *given, const epd_usb_framing *tried)
{
    return (!given->crc || given->crc == tried->crc) &&
           (!given->byte_order || given->byte_order == tried->byte_order) &&
           (!given->crc_start || given->crc_start == tried->crc_start);
}

static const char *note_for(epd_usb_framing framing, char *note, size_t size)
{
    snprintf(note, size, "%s %s %s", epd_usb_crc_names[framing.crc],
             epd_usb_order_names[framing.byte_order], epd_usb_start_names[framing.crc_start]);
    return note;
}

static int remembered_candidate(epd_panel *panel)
{
    char note[48];
    for (int number = 0; number < CANDIDATES; number++)
        if (strcmp(note_for(candidate(number), note, sizeof note), epd_panel_note(panel)) == 0)
            return number;
    return 0;
}

typedef struct {
    bool is_found, has_answered;
    bool is_silent[BIG + 1]; /* in that byte order, which is then given up */
} search;

static bool try_candidates(epd_panel *panel, epd_usb_framing *framing,
                           const epd_usb_message *harmless, search *result, epd_error *err)
{
    int first = remembered_candidate(panel);
    *result = (search){0};
    for (int i = 0; i < CANDIDATES && !result->is_found; i++) {
        epd_usb_framing tried = candidate((first + i) % CANDIDATES);
        epd_usb_status status;
        if (!is_allowed(framing, &tried) || result->is_silent[tried.byte_order])
            continue;
        if (!epd_usb_exchange_when_free(panel->link, &tried, harmless, PROBE_PATIENCE, &status,
                                        err))
            return false;
        result->is_silent[tried.byte_order] = status == USB_SILENT;
        result->has_answered |= status != USB_SILENT;
        result->is_found = status == USB_OK;
        if (result->is_found)
            *framing = tried;
    }
    return true;
}

/* The first round can fail on a board that an earlier program left in mid-frame. */
bool epd_usb_find_framing(epd_panel *panel, epd_usb_framing *framing,
                          const epd_usb_message *harmless, epd_error *err)
{
    search result;
    char note[48];
    if (!try_candidates(panel, framing, harmless, &result, err) ||
        (!result.is_found && !(epd_usb_outlast_any_frame(panel->link, err) &&
                               try_candidates(panel, framing, harmless, &result, err))))
        return false;
    if (result.is_found) {
        epd_panel_set_note(panel, note_for(*framing, note, sizeof note));
        return true;
    }
    if (result.has_answered)
        return epd_fail(
            err, EPD_E_CONTROLLER,
            "the board on %s refused every framing that was tried; leave crc, crc_start "
            "and byte_order unset, and if it still does, send us epaper doctor --report",
            panel->link->device);
    return epd_fail(
        err, EPD_E_NO_ANSWER,
        "nothing answers on %s; check that it is the board's port, that its switch is on, "
        "and that switch 8 (boot) is off",
        panel->link->device);
}

const char *epd_usb_message_name(int id)
{
    static const char *const names[] = {
        [USB_WIDTH] = "width",       [USB_HEIGHT] = "height",       [USB_VCOM] = "VCOM",
        [USB_GREYS] = "grey levels", [USB_BUS_WIDTH] = "bus width", [USB_CONTRAST] = "contrast",
        [USB_LINE] = "picture line", [USB_SHOW] = "show",           [USB_CLEAR] = "clear",
    };
    return id >= USB_WIDTH && id <= USB_CLEAR ? names[id] : "unknown message";
}

const char *epd_usb_status_name(epd_usb_status status)
{
    static const char *const names[] = {"no answer", "ok", "fail", "busy", "garbled"};
    return names[status];
}

void epd_usb_describe(epd_message *message, epd_text *words)
{
    if (message->answered) {
        epd_text_add(words, "%s", epd_usb_status_name(status_of(message->answer[0])));
    } else if (message->sent[0] != START_BYTE || message->length < OVERHEAD) {
        epd_text_add(words, "%zu bytes outside any frame", message->length);
    } else if (message->length > OVERHEAD + 2) {
        epd_text_add(words, "%s, %zu bytes", epd_usb_message_name(message->sent[ID_AT]),
                     message->length - OVERHEAD);
    } else {
        epd_text_add(words, "%s ", epd_usb_message_name(message->sent[ID_AT]));
        epd_text_add_hex(words, (epd_bytes){message->sent + DATA_AT, message->length - OVERHEAD});
    }
}
