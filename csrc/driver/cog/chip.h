/* What the chip-on-glass drivers share. The panel has no memory and no timing of its own: the host
 * sends it line after line of drive codes, for as long as the ink needs.
 * Sources: Pervasive Displays, "COG Driver Programming Guide" 8P003-00, "E-paper Display COG Driver
 * Interface Timing" 4P008-00 (generation 1) and 4P018-00 (generation 2), and repaper/gratis. */
#ifndef EPD_DRIVER_COG_CHIP_H
#define EPD_DRIVER_COG_CHIP_H

#include "driver/driver.h"

enum {
    COG_CHANNELS = 0x01,
    COG_OUTPUT = 0x02,
    COG_LATCH = 0x03,
    COG_LEVEL = 0x04,
    COG_PUMPS = 0x05,
    COG_PUMP_FREQUENCY = 0x06,
    COG_OSCILLATOR = 0x07,
    COG_POWER_SETTING = 0x08,
    COG_VCOM = 0x09,
    COG_LINE = 0x0A,
    COG_POWER_SAVING = 0x0B,
    COG_STATUS = 0x0F,
};

/* The first byte of a frame. */
enum { COG_INDEX = 0x70, COG_READ_ID = 0x71, COG_WRITE = 0x72, COG_READ = 0x73 };

enum { COG_ID_G1 = 0x11, COG_ID_G2 = 0x12 };

/* Drive codes. Both 00 and 01 leave a pixel alone; the proven drivers use each in its place. */
enum { COG_REST = 0, COG_NOTHING = 1, COG_WHITE = 2, COG_BLACK = 3 };

/* The extra byte of a line, which drives the border of some sizes. */
enum { COG_BORDER_NONE = 0x00, COG_BORDER_WHITE = 0xAA, COG_BORDER_BLACK = 0xFF };

enum { COG_MAX_WIDTH = 264, COG_MAX_HEIGHT = 176, COG_MAX_LINE = 112, COG_NO_ROW = -1 };

/* A line is these runs in turn. A negative `first` counts from the end. */
typedef struct {
    enum { COG_END, COG_PIXELS, COG_SCAN, COG_BORDER } what;
    int first, step;
} epd_cog_run;

typedef struct {
    uint8_t channels[8];
    uint8_t level;  /* of register 04, on generation 1 and the V230 film */
    int stage_time; /* milliseconds, at room temperature */
} epd_cog_size;

extern const epd_cog_size epd_cog_1_44, epd_cog_1_9, epd_cog_2_0, epd_cog_2_6, epd_cog_2_7;

/* Each driver's traits start with this. */
typedef struct {
    const epd_cog_size *size;
    const epd_cog_run *layout;
    bool has_border_pin;
    uint8_t drawing_border; /* the extra byte while the picture is drawn */
} epd_cog_traits;

typedef struct {
    int speed;
    double partial_time; /* seconds; 0 for a stage's time */
    int check_id;
    bool border_last;

    /* How the driver wants its lines sent. */
    const epd_cog_run *layout;
    uint8_t output;    /* what register 02 gets after each */
    bool writes_level; /* register 04 is written before each */
    uint8_t rest_code;

    enum { COG_OFF, COG_AWAKE, COG_PUMPING, COG_READY } phase;

    /* Here, because a power-off must not allocate. */
    uint8_t lines[COG_MAX_HEIGHT][COG_MAX_LINE];
    size_t line_length;
} epd_cog;

static inline const epd_cog_traits *epd_cog_traits_of(const epd_panel *panel)
{
    return panel->type.traits;
}

/* chip.c: pins and registers */

/* A sequence ends with {0}. */
typedef struct {
    uint8_t index, value;
    int wait; /* milliseconds, after the write */
} epd_cog_write;

bool epd_cog_write_bytes(epd_link *link, uint8_t index, epd_bytes data, epd_error *err);
bool epd_cog_write_all(epd_panel *panel, const epd_cog_write *sequence, epd_error *err);
bool epd_cog_read(epd_link *link, uint8_t index, uint8_t *value, epd_error *err);
bool epd_cog_check_id(epd_panel *panel, uint8_t expected, epd_error *err);
bool epd_cog_check_glass(epd_panel *panel, epd_error *err); /* generation 2 only */

bool epd_cog_configure(epd_panel *panel, epd_error *err);
bool epd_cog_wake(epd_panel *panel, epd_purpose purpose, epd_error *err);
bool epd_cog_pulse_border(epd_link *link, int milliseconds, epd_error *err);

/* The end of every power-off: the supply, then after a pause the reset line, then the discharge. */
bool epd_cog_switch_off(epd_panel *panel, int pause, epd_error *err);

bool epd_cog_make_safe(epd_panel *panel, bool charged, epd_error *err);
bool epd_cog_info(epd_panel *panel, epd_facts *facts, epd_error *err);
bool epd_cog_examine(epd_panel *panel, epd_facts *facts, epd_error *err);
bool epd_cog_command(epd_panel *panel, epd_bytes bytes, epd_reply *reply, epd_error *err);
bool epd_cog_is_question(epd_bytes command);
void epd_cog_describe(epd_message *message, epd_text *words);

/* frame.c: lines on the wire */

typedef struct {
    const epd_image *picture;   /* NULL is all white */
    uint8_t black, white;       /* the codes for its pixels */
    const epd_image *old, *new; /* if given, pixels that are the same in both get COG_NOTHING */
    uint8_t border;
} epd_cog_frame;

/* Encodes every row into the state's lines. */
void epd_cog_encode(epd_panel *panel, const epd_cog_frame *frame);

/* One row in a single code. */
void epd_cog_encode_plain(epd_panel *panel, int y, uint8_t code, uint8_t border, uint8_t *line);

bool epd_cog_send(epd_panel *panel, const uint8_t *const *lines, size_t count, epd_error *err);

/* Encodes a frame and sends it, whole and at least once, until the time has passed. */
bool epd_cog_repeat(epd_panel *panel, const epd_cog_frame *frame, epd_time duration, bool upwards,
                    epd_error *err);

bool epd_cog_nothing_frame(epd_panel *panel, uint8_t border, epd_error *err);
bool epd_cog_dummy_line(epd_panel *panel, uint8_t border, epd_error *err);

/* stages.c: waveforms */

double epd_cog_celsius(const epd_panel *panel);
epd_time epd_cog_stage_time(const epd_panel *panel);

/* Clears first if the old picture is unknown. */
bool epd_cog_four_stages(epd_panel *panel, const epd_update *update, epd_error *err);

/* A row keeps its last code until it is written again, which must not be left to the script. */
bool epd_cog_rest_if_staying_on(epd_panel *panel, const epd_update *update, epd_error *err);

extern const epd_step epd_cog_steps[];

#define EPD_COG_DRIVER                                                                             \
    .state_size = sizeof(epd_cog), .steps = epd_cog_steps, .holds_charge = true,                   \
    .info = epd_cog_info, .examine = epd_cog_examine, .command = epd_cog_command,                  \
    .is_question = epd_cog_is_question, .describe = epd_cog_describe

enum { COG_SLOWEST = 1000000, COG_USUAL_SPEED = 8000000 };

#endif
