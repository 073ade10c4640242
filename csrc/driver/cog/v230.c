/* Generation 2 with the V230 film (Aurora Ma), which needs no old picture. All that is here rests
 * on one source, repaper/gratis: PDi's document for this film, 4P015-00, was not to be found. */
#include "driver/cog/g2.h"

enum { OUTPUT_READY = 0x40, FLASHES = 4, MOST_BLOCK = 64, MOST_STEP = 8 };
enum { BORDER_BLACK_MS = 40, BORDER_WHITE_MS = 200 };
enum { COLD, MILD, HOT, COLD_BELOW = 10, HOT_ABOVE = 40 };

typedef struct {
    int sweeps, step, block; /* a block of rows moves down the panel, so many rows at a time */
    int flash_time;          /* milliseconds */
} waveform;

typedef struct {
    epd_cog_traits common;
    waveform waveforms[HOT + 1];
} traits;

static const traits size_1_44 = {{&epd_cog_1_44, epd_cog2_border_first, false, COG_BORDER_NONE},
                                 {{2, 6, 42, 392}, {4, 2, 16, 155}, {4, 2, 16, 155}}};
static const traits size_2_0 = {{&epd_cog_2_0, epd_cog2_border_first, false, COG_BORDER_NONE},
                                {{2, 6, 42, 392}, {2, 2, 48, 196}, {4, 2, 48, 196}}};
static const traits size_2_7 = {{&epd_cog_2_7, epd_cog2_border_first, true, COG_BORDER_NONE},
                                {{2, 8, 64, 392}, {2, 4, 32, 196}, {4, 8, 64, 196}}};

static const epd_panel_type panels[] = {
    {"cog2-v230-1.44", 128, 96, 2, .dpi = 111, .warmest = 50, .traits = &size_1_44},
    {"cog2-v230-2.0", 200, 96, 2, .dpi = 111, .warmest = 50, .traits = &size_2_0},
    {"cog2-v230-2.7", 264, 176, 2, .dpi = 117, .warmest = 50, .traits = &size_2_7},
    {.width = 0},
};

static const epd_field options[] = {
    {EPD_FIELD(INT, epd_cog, speed), .min = COG_SLOWEST, .max = COG_G2_FASTEST},
    {EPD_FIELD(FLAG, epd_cog, border_last)},
    {0},
};

/* On the 1.44", gratis sends the border byte first and PDi's kit firmware last. */
static bool take_options(epd_panel *panel, epd_error *err)
{
    epd_cog *cog = panel->state;
    if (cog->border_last)
        cog->layout = epd_cog2_border_last;
    return !cog->border_last || panel->type.traits == &size_1_44 ||
           epd_fail(err, EPD_E_ARGUMENT, "border_last is for cog2-v230-1.44 only");
}

static bool power_on(epd_panel *panel, epd_purpose purpose, epd_error *err)
{
    return epd_cog2_power_on(panel, purpose, OUTPUT_READY, err);
}

/* The rows that the block is about to leave are put to rest. */
static bool send_block(epd_panel *panel, const waveform *wave, int end, epd_error *err)
{
    const epd_cog *cog = panel->state;
    uint8_t resting[MOST_STEP][COG_MAX_LINE];
    const uint8_t *lines[MOST_BLOCK];
    int first = EPD_MAX(end - wave->block, 0), count = EPD_MIN(end, panel->type.height) - first;
    for (int i = 0; i < count; i++) {
        lines[i] = cog->lines[first + i];
        if (end >= wave->block && i < wave->step) {
            epd_cog_encode_plain(panel, first + i, COG_REST, COG_BORDER_NONE, resting[i]);
            lines[i] = resting[i];
        }
    }
    return epd_cog_send(panel, lines, (size_t)count, err);
}

static bool sweep(epd_panel *panel, const waveform *wave, const epd_cog_frame *frame,
                  epd_error *err)
{
    epd_cog_encode(panel, frame);
    for (int i = 0; i < wave->sweeps; i++)
        for (int end = wave->step; end - wave->block < panel->type.height; end += wave->step)
            if (!send_block(panel, wave, end, err))
                return false;
    return true;
}

static bool flash(epd_panel *panel, const waveform *wave, epd_error *err)
{
    for (int i = 0; i < 2 * FLASHES; i++) {
        epd_cog_frame frame = {.white = i % 2 ? COG_WHITE : COG_BLACK};
        if (!epd_cog_repeat(panel, &frame, EPD_MS(wave->flash_time), true, err))
            return false;
    }
    return true;
}

static bool refresh(epd_panel *panel, const epd_update *update, epd_error *err)
{
    const traits *size = panel->type.traits;
    double celsius = epd_cog_celsius(panel);
    const waveform *wave = &size->waveforms[celsius < COLD_BELOW  ? COLD
                                            : celsius > HOT_ABOVE ? HOT
                                                                  : MILD];
    const epd_cog_frame inverse = {update->picture, .black = COG_WHITE, .white = COG_BLACK};
    const epd_cog_frame normal = {update->picture, .black = COG_BLACK, .white = COG_WHITE};
    return sweep(panel, wave, &inverse, err) && flash(panel, wave, err) &&
           sweep(panel, wave, &normal, err) && epd_cog_rest_if_staying_on(panel, update, err);
}

static bool drive_border_byte(epd_panel *panel, epd_error *err)
{
    return epd_cog_dummy_line(panel, COG_BORDER_BLACK, err) &&
           epd_link_sleep(panel->link, EPD_MS(BORDER_BLACK_MS), err) &&
           epd_cog_dummy_line(panel, COG_BORDER_WHITE, err) &&
           epd_link_sleep(panel->link, EPD_MS(BORDER_WHITE_MS), err);
}

static bool finish_drawing(epd_panel *panel, bool *pump_held, epd_error *err)
{
    epd_cog *cog = panel->state;
    bool has_pin = epd_cog_traits_of(panel)->has_border_pin;
    cog->writes_level = true;
    bool ok = epd_cog_nothing_frame(panel, COG_BORDER_NONE, err);
    cog->writes_level = false;
    ok = ok && (has_pin || drive_border_byte(panel, err));
    cog->writes_level = true;
    ok = ok && epd_cog_dummy_line(panel, COG_BORDER_NONE, err);
    cog->writes_level = false;
    return ok && (!has_pin || epd_cog_pulse_border(panel->link, BORDER_WHITE_MS, err)) &&
           epd_cog2_read_pump(panel->link, pump_held, err);
}

static bool power_off(epd_panel *panel, epd_error *err)
{
    static const epd_cog_write pumps_off[] = {
        {COG_LATCH, 0x01, 0},  {COG_OUTPUT, 0x05, 0},
        {COG_PUMPS, 0x03, 0},  {COG_PUMPS, 0x01, 240},
        {COG_PUMPS, 0x00, 0},  {COG_OSCILLATOR, 0x01, 0},
        {COG_LEVEL, 0x83, 30}, {0},
    };
    const epd_cog *cog = panel->state;
    bool pump_held = true;
    return (cog->phase < COG_READY || finish_drawing(panel, &pump_held, err)) &&
           (cog->phase < COG_PUMPING || epd_cog_write_all(panel, pumps_off, err)) &&
           epd_cog_switch_off(panel, 0, err) &&
           (pump_held || epd_fail(err, EPD_E_CONTROLLER,
                                  "the panel's charge pump gave out during the update, so the "
                                  "picture may be faint; check the 3.3 V supply"));
}

const epd_driver epd_cog2_v230_driver = {
    EPD_COG_DRIVER,
    .name = "PDi COG G2 V230",
    .panels = panels,
    .roles = epd_cog2_roles,
    .options = options,
    .set_defaults = epd_cog2_set_defaults,
    .take_options = take_options,
    .make_safe = epd_cog_make_safe,
    .power_on = power_on,
    .power_off = power_off,
    .refresh = refresh,
};
