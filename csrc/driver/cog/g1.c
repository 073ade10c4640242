/* Generation 1, with the V110 film. */
#include <string.h>

#include "driver/cog/chip.h"

enum { OUTPUT_LINE = 0x2F, FASTEST = 12000000 };
enum { BORDER_PULSE_MS = 210, BORDER_WAIT_MS = 250 }; /* the pulse must be 200 to 300 */

#define HAS_ANSWERED "answered"
#define PWM_START_TIME EPD_MS(25)

/* The guide's own formulas give this order mirrored. */
static const epd_cog_run border_first[] = {
    {COG_BORDER, 0, 0}, {COG_PIXELS, -1, -2}, {COG_SCAN, 0, 1}, {COG_PIXELS, 0, 2}, {0}};
static const epd_cog_run border_last[] = {
    {COG_PIXELS, -1, -2}, {COG_SCAN, 0, 1}, {COG_PIXELS, 0, 2}, {COG_BORDER, 0, 0}, {0}};

static const epd_cog_traits size_1_44 = {&epd_cog_1_44, border_first, .has_border_pin = false};
static const epd_cog_traits size_2_0 = {&epd_cog_2_0, border_last, .has_border_pin = true};
static const epd_cog_traits size_2_7 = {&epd_cog_2_7, border_last, .has_border_pin = true};

static const epd_panel_type panels[] = {
    {"cog-1.44", 128, 96, 2, .dpi = 111, .warmest = 50, .traits = &size_1_44},
    {"cog-2.0", 200, 96, 2, .dpi = 111, .warmest = 50, .traits = &size_2_0},
    {"cog-2.7", 264, 176, 2, .dpi = 117, .warmest = 50, .traits = &size_2_7},
    {.width = 0},
};

static const epd_role roles[] = {
    {"panel_on", true},
    {"reset", true},
    {"discharge", true},
    {"busy", true},
    {"pwm", true},
    {"border", false},
    {0},
};

enum { CHECK_AT_FIRST, CHECK_ALWAYS };
static const char *const check_names[] = {"first", "always", "never", NULL};

static const epd_field options[] = {
    {EPD_FIELD(INT, epd_cog, speed), .min = COG_SLOWEST, .max = FASTEST},
    {EPD_FIELD(CHOICE, epd_cog, check_id), .choices = check_names},
    {0},
};

static void set_defaults(epd_panel *panel)
{
    epd_cog *cog = panel->state;
    cog->speed = COG_USUAL_SPEED;
    cog->layout = epd_cog_traits_of(panel)->layout;
    cog->output = OUTPUT_LINE;
    cog->writes_level = true;
    cog->rest_code = COG_NOTHING;
}

static bool make_safe(epd_panel *panel, bool charged, epd_error *err)
{
    bool is_quiet = epd_link_pwm(panel->link, "pwm", false, err);
    return epd_cog_make_safe(panel, charged, err) && is_quiet;
}

static bool initialise(epd_panel *panel, epd_error *err)
{
    static const uint8_t vcom[] = {0xD0, 0x00};
    static const epd_cog_write converter[] = {{COG_PUMP_FREQUENCY, 0xFF, 0},
                                              {COG_OSCILLATOR, 0x9D, 0},
                                              {COG_POWER_SETTING, 0x00, 0},
                                              {0}};
    static const epd_cog_write other_pumps[] = {
        {COG_PUMPS, 0x03, 30}, {COG_PUMPS, 0x0F, 30}, {COG_OUTPUT, 0x24, 0}, {0}};
    const epd_cog_size *size = epd_cog_traits_of(panel)->size;
    const epd_cog_write first_pump[] = {{COG_LEVEL, size->level, 5},
                                        {COG_LATCH, 0x01, 0},
                                        {COG_LATCH, 0x00, 5},
                                        {COG_PUMPS, 0x01, 30},
                                        {0}};
    epd_link *link = panel->link;
    return epd_cog_write_bytes(link, COG_CHANNELS,
                               (epd_bytes){size->channels, sizeof size->channels}, err) &&
           epd_cog_write_all(panel, converter, err) &&
           epd_cog_write_bytes(link, COG_VCOM, (epd_bytes){vcom, sizeof vcom}, err) &&
           epd_cog_write_all(panel, first_pump, err) && epd_link_pwm(link, "pwm", false, err) &&
           epd_cog_write_all(panel, other_pumps, err);
}

/* gratis never asks, and a board may well lack MISO. So by default the chip is asked only before a
 * display's pictures, until it has answered once, and silence is no more than a warning. */
static bool check_id(epd_panel *panel, epd_purpose purpose, epd_error *err)
{
    const epd_cog *cog = panel->state;
    panel->may_be_absent = false;
    if (cog->check_id == CHECK_ALWAYS)
        return epd_cog_check_id(panel, COG_ID_G1, err);
    if (cog->check_id != CHECK_AT_FIRST || purpose != EPD_FOR_SHOW ||
        strcmp(epd_panel_note(panel), HAS_ANSWERED) == 0)
        return true;
    if (epd_cog_check_id(panel, COG_ID_G1, err)) {
        epd_panel_set_note(panel, HAS_ANSWERED);
        return true;
    }
    panel->may_be_absent = err->code == EPD_E_NO_ANSWER || err->code == EPD_E_CONTROLLER;
    if (panel->may_be_absent)
        epd_panel_warn(panel, "%s; if the picture does appear, set check_id=never", err->message);
    return panel->may_be_absent;
}

/* Without the square wave the chip does not start, and gets hot. */
static bool power_on(epd_panel *panel, epd_purpose purpose, epd_error *err)
{
    epd_cog *cog = panel->state;
    if (!epd_cog_configure(panel, err) || !epd_link_pwm(panel->link, "pwm", true, err) ||
        !epd_link_sleep(panel->link, PWM_START_TIME, err) || !epd_cog_wake(panel, purpose, err))
        return false;
    if (epd_only_asks(purpose))
        return true;
    if (!check_id(panel, purpose, err))
        return false;
    if (!initialise(panel, err))
        return false;
    cog->phase = COG_READY;
    return true;
}

static bool finish_drawing(epd_panel *panel, epd_error *err)
{
    return epd_cog_nothing_frame(panel, COG_BORDER_NONE, err) &&
           epd_cog_dummy_line(panel, COG_BORDER_NONE, err) &&
           (epd_cog_traits_of(panel)->has_border_pin
                ? epd_cog_pulse_border(panel->link, BORDER_PULSE_MS, err)
                : epd_link_sleep(panel->link, EPD_MS(BORDER_WAIT_MS), err));
}

/* The guide's listing switches the supply on at the end; its flowchart is right. */
static bool power_off(epd_panel *panel, epd_error *err)
{
    static const epd_cog_write pumps_off[] = {
        {COG_LATCH, 0x01, 0},
        {COG_OUTPUT, 0x05, 0},
        {COG_PUMPS, 0x0E, 0},
        {COG_PUMPS, 0x02, 0},
        {COG_LEVEL, 0x0C, 120},
        {COG_PUMPS, 0x00, 0},
        {COG_OSCILLATOR, 0x0D, 0},
        {COG_LEVEL, 0x50, 40},
        {COG_LEVEL, 0xA0, 40},
        {COG_LEVEL, 0x00, 0},
        {0},
    };
    const epd_cog *cog = panel->state;
    return (cog->phase == COG_READY ? finish_drawing(panel, err)
                                    : epd_link_pwm(panel->link, "pwm", false, err)) &&
           (cog->phase < COG_PUMPING || epd_cog_write_all(panel, pumps_off, err)) &&
           epd_cog_switch_off(panel, 0, err);
}

static bool refresh(epd_panel *panel, const epd_update *update, epd_error *err)
{
    return epd_cog_four_stages(panel, update, err) &&
           epd_cog_rest_if_staying_on(panel, update, err);
}

const epd_driver epd_cog_driver = {
    EPD_COG_DRIVER,
    .name = "PDi COG G1",
    .panels = panels,
    .roles = roles,
    .options = options,
    .has_partial = true,
    .set_defaults = set_defaults,
    .make_safe = make_safe,
    .power_on = power_on,
    .power_off = power_off,
    .refresh = refresh,
};
