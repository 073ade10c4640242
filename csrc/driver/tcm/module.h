/* What the two generations of MpicoSys module share: framing, statuses, power and identity.
 * Sources: MpicoSys, "Timing Controller Solutions for Pervasive Displays 4.41", 7.4" and 10.2"
 * Panels", Developer's Guide rev F, and the same for Generation 2, rev E. */
#ifndef EPD_DRIVER_TCM_MODULE_H
#define EPD_DRIVER_TCM_MODULE_H

#include "driver/driver.h"

/* INS and P1. */
typedef enum {
    TCM_UPLOAD = 0x2001,
    TCM_SET_REGION = 0x200A,
    TCM_FILL = 0x200B,
    TCM_COPY = 0x200C,
    TCM_RESET_POINTER = 0x200D,
    TCM_ERASE = 0x200E,
    TCM_BLOCK_DRIVING = 0x2201,
    TCM_UPDATE = 0x2401,
    TCM_CHECKSUM = 0x2E01,
    TCM_DEVICE_INFO = 0x3001,
    TCM_DEVICE_ID = 0x3002,
    TCM_SYSTEM_INFO = 0x3101,
    TCM_VERSION_CODE = 0x3102,
    TCM_UPDATE_ALIAS = 0x8201,
    TCM_UPDATE_FLASHLESS = 0x8501,
    TCM_UPDATE_INVERTED = 0x8601,
    TCM_READ = 0xA001,
    TCM_SENSOR = 0xE501,
    TCM_SENSOR_CELSIUS = 0xE504,
} epd_tcm_opcode;

enum {
    TCM_OK = 0x9000,
    TCM_MAX_PACKET = 250,
    TCM_SLOWEST = 125000,
    TCM_FASTEST = 3000000,
    TCM_USUAL_SPEED = 2666666, /* the fastest that a proven driver uses */
};

/* Each driver's state starts with this. */
typedef struct {
    int speed;
    bool slowed;       /* by bad statuses, for as long as the panel is open */
    bool refreshing;   /* the power must stay on until BUSY says so */
    bool busy_is_dead; /* it did not move at power-up */
    char device[64];   /* the module's own name; empty until asked since power-on */
} epd_tcm;

#define EPD_TCM_SPEED EPD_FIELD(INT, epd_tcm, speed), .min = TCM_SLOWEST, .max = TCM_FASTEST

extern const epd_role epd_tcm_roles[];

/* These three fail with EPD_E_CONTROLLER or EPD_E_NO_ANSWER on any status but TCM_OK. A question's
 * `length` is 0 for a string. */
bool epd_tcm_tell(epd_panel *panel, epd_tcm_opcode opcode, int p2, epd_bytes data, epd_error *err);
bool epd_tcm_ask(epd_panel *panel, epd_tcm_opcode opcode, int p2, size_t length, epd_reply *reply,
                 epd_error *err);
bool epd_tcm_send_packets(epd_panel *panel, int slot, epd_bytes data, epd_error *err);

/* Runs `attempt` again after a bad status, and slower if that does not help. */
typedef bool epd_tcm_attempt(epd_panel *panel, void *context, bool is_retry, epd_error *err);
bool epd_tcm_persist(epd_panel *panel, epd_tcm_attempt *attempt, void *context, epd_error *err);

bool epd_tcm_update(epd_panel *panel, epd_tcm_opcode opcode, int slot, epd_bytes data,
                    epd_error *err);
bool epd_tcm_check_identity(epd_panel *panel, epd_error *err);
bool epd_tcm_read_sensor(epd_panel *panel, int *raw, epd_error *err);

const char *epd_tcm_status_name(int status);

/* For the drivers' tables. */
bool epd_tcm_make_safe(epd_panel *panel, bool charged, epd_error *err);
bool epd_tcm_power_on(epd_panel *panel, epd_purpose purpose, epd_error *err);
bool epd_tcm_power_off(epd_panel *panel, epd_error *err);
bool epd_tcm_info(epd_panel *panel, epd_facts *facts, epd_error *err);
bool epd_tcm_examine(epd_panel *panel, epd_facts *facts, epd_error *err);
bool epd_tcm_command(epd_panel *panel, epd_bytes bytes, epd_reply *reply, epd_error *err);
bool epd_tcm_is_question(epd_bytes command);
void epd_tcm_describe(epd_message *message, epd_text *words);

#define EPD_TCM_DRIVER                                                                             \
    .roles = epd_tcm_roles, .make_safe = epd_tcm_make_safe, .power_on = epd_tcm_power_on,          \
    .power_off = epd_tcm_power_off, .info = epd_tcm_info, .examine = epd_tcm_examine,              \
    .command = epd_tcm_command, .is_question = epd_tcm_is_question, .describe = epd_tcm_describe

const char *epd_tcm_command_name(const uint8_t *command); /* of INS and P1; NULL if unknown */

#endif
