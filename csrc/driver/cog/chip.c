#include "driver/cog/chip.h"

#include <string.h>

#include "driver/examine.h"

enum {
    SPI_MODE = 0,
    /* A Raspberry Pi 4 has been seen to release chip select before the last clock edge. */
    SELECT_LAG_US = 2,
    GENERATION_BITS = 0x0F,
};

#define SUPPLY_TIME EPD_MS(10)
#define RESET_TIME EPD_MS(5)
#define BUSY_PATIENCE EPD_S(1)
#define BEFORE_BORDER_TIME EPD_MS(25)
#define DISCHARGE_TIME EPD_MS(150)

const epd_cog_size epd_cog_1_44 = {{0x00, 0x00, 0x00, 0x00, 0x00, 0x0F, 0xFF, 0x00}, 0x03, 480};
const epd_cog_size epd_cog_1_9 = {{0x00, 0x00, 0x00, 0x03, 0xFC, 0x00, 0x00, 0xFF}, 0x03, 480};
const epd_cog_size epd_cog_2_0 = {{0x00, 0x00, 0x00, 0x00, 0x01, 0xFF, 0xE0, 0x00}, 0x03, 480};
const epd_cog_size epd_cog_2_6 = {{0x00, 0x00, 0x1F, 0xE0, 0x00, 0x00, 0x00, 0xFF}, 0x03, 630};
const epd_cog_size epd_cog_2_7 = {{0x00, 0x00, 0x00, 0x7F, 0xFF, 0xFE, 0x00, 0x00}, 0x00, 630};

static bool access_register(epd_link *link, uint8_t index, epd_segment data, epd_error *err)
{
    const uint8_t address[] = {COG_INDEX, index};
    const epd_segment frames[] = {{.tx = address, .length = sizeof address}, data};
    return epd_link_transfer(link, frames, EPD_COUNT(frames), err);
}

bool epd_cog_write_bytes(epd_link *link, uint8_t index, epd_bytes data, epd_error *err)
{
    uint8_t frame[1 + EPD_MESSAGE_HEAD] = {COG_WRITE};
    memcpy(frame + 1, data.data, data.length);
    return access_register(link, index, (epd_segment){.tx = frame, .length = 1 + data.length}, err);
}

bool epd_cog_write_all(epd_panel *panel, const epd_cog_write *sequence, epd_error *err)
{
    epd_cog *cog = panel->state;
    for (const epd_cog_write *write = sequence; write->index; write++) {
        if (!epd_cog_write_bytes(panel->link, write->index, (epd_bytes){&write->value, 1}, err))
            return false;
        /* Not sooner: the power-off's own writes would start pumps that were never set up. */
        if (write->index == COG_PUMPS && cog->phase == COG_AWAKE)
            cog->phase = COG_PUMPING;
        if (write->wait && !epd_link_sleep(panel->link, EPD_MS(write->wait), err))
            return false;
    }
    return true;
}

bool epd_cog_read(epd_link *link, uint8_t index, uint8_t *value, epd_error *err)
{
    uint8_t question[] = {COG_READ, 0}, answer[] = {0, 0};
    bool ok =
        access_register(link, index, (epd_segment){.tx = question, .rx = answer, .length = 2}, err);
    *value = answer[1];
    return ok;
}

/* Twice, keeping the second, as gratis and the kernel's driver do. */
static bool read_id(epd_link *link, uint8_t *id, epd_error *err)
{
    uint8_t question[] = {COG_READ_ID, 0}, answer[] = {0, 0};
    const epd_segment frame = {.tx = question, .rx = answer, .length = sizeof question};
    bool ok = epd_link_transfer(link, &frame, 1, err);
    ok = ok && epd_link_transfer(link, &frame, 1, err);
    *id = answer[1];
    if (ok && (*id == 0x00 || *id == 0xFF))
        return epd_fail(
            err, EPD_E_NO_ANSWER,
            "the panel does not answer (chip id %02X); check its flat cable, MISO and the "
            "supply, or run epaper doctor",
            *id);
    return ok;
}

static int generation_of(uint8_t id)
{
    int generation = id & GENERATION_BITS;
    return generation == 1 || generation == 2 ? generation : 0;
}

bool epd_cog_check_id(epd_panel *panel, uint8_t expected, epd_error *err)
{
    uint8_t id;
    if (!read_id(panel->link, &id, err))
        return false;
    if (generation_of(id) == 0)
        return epd_fail(
            err, EPD_E_CONTROLLER,
            "the panel's chip id reads %02X, not %02X; check the wires, or set a lower speed", id,
            expected);
    return generation_of(id) == generation_of(expected) ||
           epd_fail(err, EPD_E_WRONG_PANEL,
                    "the panel is of generation %d, and %s is not; use a %s panel",
                    generation_of(id), panel->type.name, generation_of(id) == 1 ? "cog-" : "cog2-");
}

bool epd_cog_check_glass(epd_panel *panel, epd_error *err)
{
    enum { OUTPUT_OFF = 0x40, STATUS_UNBROKEN = 0x80 };
    static const epd_cog_write output_off[] = {{COG_OUTPUT, OUTPUT_OFF, 0}, {0}};
    uint8_t status;
    if (!epd_cog_write_all(panel, output_off, err) ||
        !epd_cog_read(panel->link, COG_STATUS, &status, err))
        return false;
    return status & STATUS_UNBROKEN ||
           epd_fail(err, EPD_E_CONTROLLER,
                    "the panel reports that its glass is broken (status %02X); reseat its flat "
                    "cable, or replace it",
                    status);
}

bool epd_cog_info(epd_panel *panel, epd_facts *facts, epd_error *err)
{
    uint8_t id;
    if (!read_id(panel->link, &id, err))
        return false;
    epd_facts_hex(facts, "id", (epd_bytes){&id, 1});
    if (id != COG_ID_G1 && id != COG_ID_G2)
        return epd_fail(err, EPD_E_CONTROLLER,
                        "the panel's chip id reads %02X, which is no COG's; check the wires, or "
                        "set a lower speed",
                        id);
    epd_facts_int(facts, "generation", generation_of(id));
    epd_facts_text(facts, "family", "%s", id == COG_ID_G1 ? "cog" : "cog2");
    return true;
}

bool epd_cog_examine(epd_panel *panel, epd_facts *facts, epd_error *err)
{
    uint8_t id;
    if (!read_id(panel->link, &id, err) && err->code != EPD_E_NO_ANSWER)
        return false;
    epd_examine_answer(facts, (epd_bytes){&id, 1}, id == COG_ID_G1 || id == COG_ID_G2);
    if (id == COG_ID_G2 && !epd_cog_check_glass(panel, err)) {
        if (err->code != EPD_E_CONTROLLER)
            return false;
        epd_facts_text(facts, "glass", "broken");
    }
    return epd_examine_busy(panel->link, facts, false, EPD_NOT_WATCHED, err);
}

bool epd_cog_configure(epd_panel *panel, epd_error *err)
{
    const epd_cog *cog = panel->state;
    epd_bus bus = {.mode = SPI_MODE, .speed = cog->speed, .lag = SELECT_LAG_US};
    return epd_link_select(panel->link, false, err) && epd_link_configure(panel->link, bus, err);
}

bool epd_cog_wake(epd_panel *panel, epd_purpose purpose, epd_error *err)
{
    epd_link *link = panel->link;
    ((epd_cog *)panel->state)->phase = COG_AWAKE;
    return epd_link_write(link, "discharge", false, err) &&
           epd_link_write(link, "panel_on", true, err) && epd_link_sleep(link, SUPPLY_TIME, err) &&
           epd_link_write(link, "reset", true, err) &&
           epd_link_write_if_wired(link, "border", true, err) &&
           epd_link_sleep(link, RESET_TIME, err) && epd_link_write(link, "reset", false, err) &&
           epd_link_sleep(link, RESET_TIME, err) && epd_link_write(link, "reset", true, err) &&
           epd_link_sleep(link, RESET_TIME, err) &&
           (purpose == EPD_FOR_EXAMINATION ||
            epd_link_wait(link, "busy", false, BUSY_PATIENCE, err));
}

bool epd_cog_pulse_border(epd_link *link, int milliseconds, epd_error *err)
{
    return epd_link_sleep(link, BEFORE_BORDER_TIME, err) &&
           epd_link_write_if_wired(link, "border", false, err) &&
           epd_link_sleep(link, EPD_MS(milliseconds), err) &&
           epd_link_write_if_wired(link, "border", true, err);
}

/* Never while PANEL_ON is high: it shorts the high-voltage rails to ground. */
static bool discharge(epd_link *link, epd_error *err)
{
    return epd_link_write(link, "discharge", true, err) &&
           epd_link_sleep(link, DISCHARGE_TIME, err) &&
           epd_link_write(link, "discharge", false, err);
}

static bool drop_pins(epd_link *link, epd_error *err)
{
    return epd_link_write(link, "reset", false, err) &&
           epd_link_write(link, "panel_on", false, err) &&
           epd_link_write_if_wired(link, "border", false, err);
}

bool epd_cog_switch_off(epd_panel *panel, int pause, epd_error *err)
{
    epd_link *link = panel->link;
    epd_cog *cog = panel->state;
    if (cog->phase == COG_OFF)
        return true;
    if (pause > 0 &&
        !(epd_link_write_if_wired(link, "border", false, err) &&
          epd_link_write(link, "panel_on", false, err) && epd_link_sleep(link, EPD_MS(pause), err)))
        return false;
    cog->phase = COG_OFF;
    /* The lone zero leaves MOSI low, where it feeds nothing into the unpowered chip. */
    return drop_pins(link, err) && epd_link_frame(link, NULL, NULL, 1, err) && discharge(link, err);
}

/* Each pin gets its try, whatever became of the one before. */
bool epd_cog_make_safe(epd_panel *panel, bool charged, epd_error *err)
{
    epd_link *link = panel->link;
    bool level, ok = epd_link_write(link, "reset", false, err);
    bool is_off = epd_link_write(link, "panel_on", false, err);
    ((epd_cog *)panel->state)->phase = COG_OFF;
    ok &= epd_link_write_if_wired(link, "border", false, err);
    ok &= charged && is_off ? discharge(link, err) : epd_link_write(link, "discharge", false, err);
    return ok && is_off && epd_link_read(link, "busy", &level, err);
}

bool epd_cog_is_question(epd_bytes command)
{
    return command.length == 1;
}

/* "04 03" writes a register and "0F" reads one. */
bool epd_cog_command(epd_panel *panel, epd_bytes bytes, epd_reply *reply, epd_error *err)
{
    reply->kind = EPD_REPLY_DATA;
    reply->length = epd_cog_is_question(bytes);
    if (reply->length)
        return epd_cog_read(panel->link, bytes.data[0], reply->data, err);
    return epd_cog_write_bytes(panel->link, bytes.data[0],
                               (epd_bytes){bytes.data + 1, bytes.length - 1}, err);
}

static const char *register_name(int index)
{
    static const char *const names[COG_STATUS + 1] = {
        [COG_CHANNELS] = "channel select",   [COG_OUTPUT] = "output enable",
        [COG_LATCH] = "driver latch",        [COG_LEVEL] = "voltage level",
        [COG_PUMPS] = "charge pumps",        [COG_PUMP_FREQUENCY] = "DC/DC frequency",
        [COG_OSCILLATOR] = "oscillator",     [COG_POWER_SETTING] = "power setting",
        [COG_VCOM] = "VCOM level",           [COG_LINE] = "line data",
        [COG_POWER_SAVING] = "power saving", [COG_STATUS] = "status",
    };
    return index <= COG_STATUS && names[index] ? names[index] : "unknown register";
}

/* `memory` is the register that was last addressed. */
void epd_cog_describe(epd_message *message, epd_text *words)
{
    int header = message->length > 1 ? message->sent[0] : 0;
    if (header == COG_INDEX)
        message->memory = message->sent[1];
    if (header == COG_READ_ID)
        epd_text_add(words, "chip id");
    if (header == COG_WRITE || header == COG_READ)
        epd_text_add(words, "%02X %s", (unsigned)message->memory, register_name(message->memory));
    if ((header == COG_READ_ID || header == COG_READ) && message->answered)
        epd_text_add(words, " reads %02X", message->answer[1]);
    if (header == COG_WRITE && message->memory == COG_LINE) {
        epd_text_add(words, ", %zu bytes", message->length - 1);
    } else if (header == COG_WRITE) {
        epd_text_add(words, " = ");
        epd_text_add_hex(
            words, (epd_bytes){message->sent + 1, EPD_MIN(message->length, EPD_MESSAGE_HEAD) - 1});
    }
}
