/* The order of the registers' writes, from start-up to power-off. Each wait is the shortest that a
 * document or a proven driver has. */
#include <string.h>

#include "sim/cog/chip.h"

enum { CHANNELS = 1, OUTPUT, LATCH, LEVEL, PUMPS, LINE = 0x0A, STATUS = 0x0F };

typedef struct {
    int index;
    uint64_t value;
    int wait_ms; /* after it */
} setting;

static const setting first_settings[] = {
    {6, 0xFF, 0}, {7, 0x9D, 0}, {8, 0x00, 0}, {9, 0xD000, 0}, {0}};
static const setting second_settings[] = {
    {11, 0x02, 0}, {7, 0xD1, 0}, {8, 0x02, 0}, {9, 0xC2, 0}, {0}};

static const setting off_sequences[][11] = {
    [FILM_V110] = {{3, 0x01, 0},
                   {2, 0x05, 0},
                   {5, 0x0E, 0},
                   {5, 0x02, 0},
                   {4, 0x0C, 120},
                   {5, 0x00, 0},
                   {7, 0x0D, 0},
                   {4, 0x50, 40},
                   {4, 0xA0, 40},
                   {4, 0x00, 0}},
    [FILM_V231] = {{11, 0x00, 0},
                   {3, 0x01, 0},
                   {5, 0x03, 0},
                   {5, 0x01, 120},
                   {4, 0x80, 0},
                   {5, 0x00, 0},
                   {7, 0x01, 50}},
    [FILM_V230] = {{3, 0x01, 0},
                   {2, 0x05, 0},
                   {5, 0x03, 0},
                   {5, 0x01, 240},
                   {5, 0x00, 0},
                   {7, 0x01, 0},
                   {4, 0x83, 30}},
};

static epd_cog_registers *registers_of(epd_wire *wire)
{
    return &((epd_cog_chip *)epd_wire_state(wire))->registers;
}

static bool is_first_generation(const epd_wire *wire)
{
    return epd_cog_variant_of(wire)->film == FILM_V110;
}

static uint64_t proper_level(const epd_wire *wire)
{
    return is_first_generation(wire) && wire->width == 264 ? 0x00 : 0x03;
}

static void require_setting(epd_wire *wire, int index, uint64_t value)
{
    const epd_cog_registers *registers = registers_of(wire);
    if (!registers->is_written[index] || registers->values[index] != value)
        epd_wire_violate(wire, index == CHANNELS ? "wrong-channels" : "bad-initialisation",
                         "register %02X must be %02llX when the pumps start", (unsigned)index,
                         (unsigned long long)value);
}

static void check_initialised(epd_wire *wire)
{
    for (const setting *s = is_first_generation(wire) ? first_settings : second_settings; s->index;
         s++)
        require_setting(wire, s->index, s->value);
    require_setting(wire, CHANNELS, epd_cog_variant_of(wire)->channels);
    require_setting(wire, LEVEL, proper_level(wire));
    require_setting(wire, LATCH, 0);
    if (!registers_of(wire)->was_latched)
        epd_wire_violate(wire, "bad-initialisation", "the settings were not latched with 03=01");
}

static void require_pump_wait(epd_wire *wire, int first_ms, int second_ms)
{
    epd_wire_require_wait(wire, "pump-wait", "the wait for a charge pump",
                          registers_of(wire)->pumps_changed_at,
                          EPD_MS(is_first_generation(wire) ? first_ms : second_ms));
}

static void start_pump(epd_wire *wire, uint64_t value)
{
    epd_cog_chip *chip = epd_wire_state(wire);
    epd_cog_registers *registers = &chip->registers;
    uint64_t before = registers->values[PUMPS];
    if (value == 0x01) {
        check_initialised(wire);
        registers->pwm_at_first_pump = epd_wire_pwm_time(wire);
    } else if (value == 0x03 && before == 0x01) {
        require_pump_wait(wire, 30, 150);
        if (is_first_generation(wire) && epd_wire_has(wire, PIN_PWM) &&
            epd_wire_pwm_time(wire) - registers->pwm_at_first_pump < EPD_MS(20))
            epd_wire_violate(wire, "no-pwm",
                             "the square wave must run while the first pump starts");
    } else if (value == 0x0F && before == 0x03) {
        require_pump_wait(wire, 30, 40);
        registers->pumps_are_up = is_first_generation(wire) || chip->pump_failures == 0;
        chip->pump_failures -= !registers->pumps_are_up;
    } else {
        epd_wire_violate(wire, "pump-order", "the pumps must start as 01, 03, 0F");
    }
    registers->pumps_changed_at = wire->now;
}

static void begin_power_off(epd_wire *wire)
{
    const epd_cog_registers *registers = registers_of(wire);
    epd_cog_settle_ink(wire);
    if (!registers->has_drawn)
        return;
    if (registers->resting_lines < wire->height)
        epd_wire_violate(wire, "no-nothing-frame", "power-off began without a nothing frame");
    if (!registers->had_dummy_line)
        epd_wire_violate(wire, "no-dummy-line", "power-off began without a dummy line");
    if (epd_cog_variant_of(wire)->has_border_pin && epd_wire_has(wire, PIN_BORDER) &&
        !registers->had_border_pulse)
        epd_wire_violate(wire, "no-border-pulse", "power-off began without the border pulse");
}

static const setting *next_off_step(epd_wire *wire)
{
    return &off_sequences[epd_cog_variant_of(wire)->film][registers_of(wire)->off_step];
}

static void require_off_wait(epd_wire *wire)
{
    const epd_cog_registers *registers = registers_of(wire);
    if (registers->off_step > 0)
        epd_wire_require_wait(wire, "power-off-wait", "a wait of the power-off",
                              registers->off_step_at, EPD_MS(next_off_step(wire)[-1].wait_ms));
}

/* Gives whether the write belongs to the power-off. */
static bool follow_power_off(epd_wire *wire, uint64_t value)
{
    epd_cog_registers *registers = registers_of(wire);
    const setting *step = next_off_step(wire);
    if (!registers->is_written[PUMPS] || step->index != registers->index || step->value != value)
        return registers->off_step > 0;
    if (registers->off_step == 0)
        begin_power_off(wire);
    require_off_wait(wire);
    registers->off_step++;
    registers->off_step_at = wire->now;
    registers->pumps_are_up = registers->output_is_ready = false;
    return true;
}

static void enable_output(epd_wire *wire, uint64_t value)
{
    epd_cog_registers *registers = registers_of(wire);
    /* PDi's own code sends 25 for 2F in one stage. */
    bool drives_line = is_first_generation(wire) ? value == 0x2F || value == 0x25 : value == 0x07;
    if (!drives_line && registers->pumps_are_up) {
        require_pump_wait(wire, 30, 40);
        registers->output_is_ready = true;
    } else if (drives_line && !registers->output_is_ready) {
        epd_wire_violate(wire, "line-before-start", "a line was sent before the pumps were up");
    } else if (drives_line) {
        if (is_first_generation(wire) &&
            (!registers->has_level || registers->values[LEVEL] != proper_level(wire)))
            epd_wire_violate(wire, "voltage-level",
                             "register 04 must be set to the size's level before each line");
        if (wire->pwm_is_running)
            epd_wire_violate(wire, "pwm-left-running",
                             "the square wave must stop once the first pump is up");
        registers->has_level = false;
        epd_cog_drive_line(wire);
    }
}

void epd_cog_register_write(epd_wire *wire, const uint8_t *data, int length)
{
    epd_cog_registers *registers = registers_of(wire);
    int index = registers->index;
    if (index == LINE) {
        memcpy(registers->line, data, (size_t)length);
        registers->line_length = length;
        return;
    }
    int proper_length = index == CHANNELS ? 8 : index == 9 && is_first_generation(wire) ? 2 : 1;
    if (index < CHANNELS || index > 11 || length != proper_length) {
        epd_wire_violate(wire, "bad-register", "%d bytes were written to register %02X", length,
                         (unsigned)index);
        return;
    }
    uint64_t value = 0;
    for (int i = 0; i < length; i++)
        value = value << 8 | data[i];
    if (!follow_power_off(wire, value)) {
        if (index == PUMPS)
            start_pump(wire, value);
        if (index == OUTPUT)
            enable_output(wire, value);
    }
    registers->was_latched |= index == LATCH && value == 1;
    registers->has_level |= index == LEVEL;
    registers->values[index] = value;
    registers->is_written[index] = true;
}

uint8_t epd_cog_register_read(epd_wire *wire)
{
    const epd_cog_chip *chip = epd_wire_state(wire);
    if (is_first_generation(wire) || chip->registers.index != STATUS)
        return 0;
    return (chip->broken ? 0 : 0x80) | (chip->registers.pumps_are_up ? 0x40 : 0);
}

void epd_cog_registers_lose_power(epd_wire *wire)
{
    epd_cog_registers *registers = registers_of(wire);
    if (next_off_step(wire)->index == 0)
        require_off_wait(wire);
    else if (registers->pumps_are_up || registers->off_step > 0)
        epd_wire_violate(wire, "unclean-power-off",
                         "the chip was stopped before its power-off sequence ended");
    epd_cog_settle_ink(wire);
    *registers = (epd_cog_registers){0};
}
