/* Asking a module what it is, and how warm. */
#include "driver/tcm/module.h"

#include <stdio.h>
#include <string.h>

#include "format/common.h"

enum { INFO_P2 = 1, STRING = 0, ID_LENGTH = 20, VERSION_LENGTH = 16, SENSOR_LENGTH = 2 };

/* Films and versions vary, so only the size and the generation count. Empty if it is no module. */
static void name_panel(const char *device, char *name, size_t size)
{
    static const struct {
        const char *token, *suffix;
    } sizes[] = {{"P441", "p441"}, {"P74", "p74"}, {"P102", "p102"}};
    name[0] = '\0';
    for (size_t i = 0; i < EPD_COUNT(sizes); i++)
        if (strstr(device, sizes[i].token))
            snprintf(name, size, "%s-%s", strstr(device, "TC2") ? "tcm2" : "tcm", sizes[i].suffix);
}

static bool ask_string(epd_panel *panel, epd_tcm_opcode opcode, epd_text text, epd_error *err)
{
    epd_reply reply;
    if (!epd_tcm_ask(panel, opcode, INFO_P2, STRING, &reply, err))
        return false;
    epd_text_add_printable(&text, (epd_bytes){reply.data, reply.length});
    return true;
}

static bool attempt_identity(epd_panel *panel, void *context, bool is_retry, epd_error *err)
{
    (void)context, (void)is_retry;
    epd_tcm *tcm = panel->state;
    char name[sizeof panel->type.name];
    if (!ask_string(panel, TCM_DEVICE_INFO, EPD_TEXT(tcm->device), err))
        return false;
    name_panel(tcm->device, name, sizeof name);
    if (strcmp(name, panel->type.name) == 0)
        return true;
    /* A damaged string can pass for another module's, so this too is tried again. */
    epd_error_set(err, EPD_E_CONTROLLER, "the module says \"%s\", which is not %s; %s%s",
                  tcm->device, panel->type.name, name[0] ? "use --panel " : "run epaper doctor",
                  name);
    return false;
}

bool epd_tcm_check_identity(epd_panel *panel, epd_error *err)
{
    epd_tcm *tcm = panel->state;
    char name[sizeof panel->type.name];
    name_panel(tcm->device, name, sizeof name);
    if (strcmp(name, panel->type.name) == 0 || epd_tcm_persist(panel, attempt_identity, NULL, err))
        return true;
    if (err->code == EPD_E_CONTROLLER && tcm->device[0])
        err->code = EPD_E_WRONG_PANEL;
    return false;
}

static bool attempt_info(epd_panel *panel, void *context, bool is_retry, epd_error *err)
{
    (void)is_retry;
    epd_tcm *tcm = panel->state;
    char firmware[sizeof tcm->device], name[sizeof panel->type.name];
    epd_reply id, version;
    if (!ask_string(panel, TCM_DEVICE_INFO, EPD_TEXT(tcm->device), err) ||
        !ask_string(panel, TCM_SYSTEM_INFO, EPD_TEXT(firmware), err) ||
        !epd_tcm_ask(panel, TCM_DEVICE_ID, INFO_P2, ID_LENGTH, &id, err) ||
        !epd_tcm_ask(panel, TCM_VERSION_CODE, INFO_P2, VERSION_LENGTH, &version, err))
        return false;
    epd_facts *facts = context;
    name_panel(tcm->device, name, sizeof name);
    if (name[0])
        epd_facts_text(facts, "panel", "%s", name);
    epd_facts_text(facts, "device", "%s", tcm->device);
    epd_facts_text(facts, "firmware", "%s", firmware);
    epd_facts_hex(facts, "id", (epd_bytes){id.data, id.length});
    epd_facts_hex(facts, "version", (epd_bytes){version.data, version.length});
    if (tcm->slowed)
        epd_facts_int(facts, "slowed_to", panel->link->bus.speed);
    return true;
}

bool epd_tcm_info(epd_panel *panel, epd_facts *facts, epd_error *err)
{
    return epd_tcm_persist(panel, attempt_info, facts, err);
}

static bool attempt_sensor(epd_panel *panel, void *context, bool is_retry, epd_error *err)
{
    (void)is_retry;
    epd_reply reply;
    if (!epd_tcm_ask(panel, TCM_SENSOR, 0, SENSOR_LENGTH, &reply, err))
        return false;
    *(int *)context = epd_read_be16(reply.data);
    return true;
}

bool epd_tcm_read_sensor(epd_panel *panel, int *raw, epd_error *err)
{
    return epd_tcm_persist(panel, attempt_sensor, raw, err);
}
