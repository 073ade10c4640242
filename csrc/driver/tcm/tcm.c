/* MpicoSys TCM, generation 1: one slot, and no way to check what it holds. */
#include "driver/tcm/module.h"
#include "format/epd.h"

enum { ONLY_SLOT = 0 };

typedef struct {
    epd_tcm module;
    int pixel_format; /* an index into the two lists below */
} tcm_state;

static const char *const format_names[] = {"auto", "0", "2", "4", NULL};
static const int formats[] = {EPD_FILE_USUAL_TYPE, 0, 2, 4};

static const epd_panel_type panels[] = {
    {"tcm-p441", 400, 300, 2, .dpi = 113, .warmest = 40},
    {"tcm-p74", 480, 800, 2, .dpi = 126, .warmest = 40},
    {"tcm-p102", 1024, 1280, 2, .dpi = 160, .warmest = 50},
    {.width = 0},
};

static const epd_field options[] = {
    {EPD_TCM_SPEED},
    {EPD_FIELD(CHOICE, tcm_state, pixel_format), .choices = format_names},
    {0},
};

static void set_defaults(epd_panel *panel)
{
    ((tcm_state *)panel->state)->module.speed = TCM_USUAL_SPEED;
}

/* A packet that got no answer may have been stored all the same, so only starting over is safe. */
static bool attempt_upload(epd_panel *panel, void *file, bool is_retry, epd_error *err)
{
    (void)is_retry;
    return epd_tcm_tell(panel, TCM_RESET_POINTER, 0, (epd_bytes){0}, err) &&
           epd_tcm_send_packets(panel, ONLY_SLOT, epd_buffer_bytes(file), err);
}

static bool upload(epd_panel *panel, const epd_update *update, epd_error *err)
{
    const tcm_state *state = panel->state;
    epd_buffer file = {0};
    bool ok = epd_tcm_check_identity(panel, err) &&
              epd_encode_epd(update->picture, formats[state->pixel_format], &file, err) &&
              epd_tcm_persist(panel, attempt_upload, &file, err);
    epd_buffer_free(&file);
    return ok;
}

static bool refresh(epd_panel *panel, const epd_update *update, epd_error *err)
{
    (void)update;
    return epd_tcm_update(panel, TCM_UPDATE, ONLY_SLOT, (epd_bytes){0}, err);
}

/* Table 5.7. Its outer lines serve beyond its ends too. */
static bool temperature(epd_panel *panel, double *celsius, epd_error *err)
{
    static const struct {
        int last;
        double slope, offset;
    } lines[] = {
        {41, 0.66, -19.69}, {61, 0.52, -13.95}, {86, 0.43, -8.55}, {INT32_MAX, 0.39, -4.75}};
    int raw;
    if (!epd_tcm_read_sensor(panel, &raw, err))
        return false;
    size_t i = 0;
    while (raw > lines[i].last)
        i++;
    *celsius = lines[i].slope * raw + lines[i].offset;
    return true;
}

const epd_driver epd_tcm_driver = {
    EPD_TCM_DRIVER,
    .name = "MpicoSys TCM",
    .panels = panels,
    .options = options,
    .state_size = sizeof(tcm_state),
    .set_defaults = set_defaults,
    .upload = upload,
    .refresh = refresh,
    .temperature = temperature,
};
