#include "driver/cog/chip.h"

#include <math.h>

enum { STAGES = 4 };

double epd_cog_celsius(const epd_panel *panel)
{
    return isnan(panel->celsius) ? EPD_ASSUMED_CELSIUS : panel->celsius;
}

/* By the guide's table; its code tests < where the table has <=. */
epd_time epd_cog_stage_time(const epd_panel *panel)
{
    static const struct {
        double up_to;
        int tenths;
    } factors[] = {{-10, 170}, {-5, 120}, {5, 80},  {10, 40},
                   {15, 30},   {20, 20},  {40, 10}, {INFINITY, 7}};
    size_t i = 0;
    while (epd_cog_celsius(panel) > factors[i].up_to)
        i++;
    return EPD_MS(epd_cog_traits_of(panel)->size->stage_time) * factors[i].tenths / 10;
}

static bool run_stages(epd_panel *panel, epd_cog_frame stages[STAGES], epd_error *err)
{
    stages[STAGES - 1].border = epd_cog_traits_of(panel)->drawing_border;
    for (int i = 0; i < STAGES; i++)
        if (!epd_cog_repeat(panel, &stages[i], epd_cog_stage_time(panel), false, err))
            return false;
    return true;
}

static bool clear(epd_panel *panel, epd_error *err)
{
    epd_cog_frame stages[] = {
        {.white = COG_BLACK}, {.white = COG_BLACK}, {.white = COG_WHITE}, {.white = COG_WHITE}};
    return run_stages(panel, stages, err);
}

bool epd_cog_four_stages(epd_panel *panel, const epd_update *update, epd_error *err)
{
    epd_cog_frame stages[] = {
        {update->previous, .black = COG_WHITE, .white = COG_BLACK},   /* compensate */
        {update->previous, .black = COG_NOTHING, .white = COG_WHITE}, /* white */
        {update->picture, .black = COG_NOTHING, .white = COG_BLACK},  /* inverse */
        {update->picture, .black = COG_BLACK, .white = COG_WHITE},    /* normal */
    };
    for (int i = 0; update->mode == EPD_MODE_PARTIAL && i < STAGES; i++) {
        stages[i].old = update->previous;
        stages[i].new = update->picture;
    }
    return (update->previous || clear(panel, err)) &&
           (update->clearing || run_stages(panel, stages, err));
}

bool epd_cog_rest_if_staying_on(epd_panel *panel, const epd_update *update, epd_error *err)
{
    return !update->stays_on || (epd_cog_nothing_frame(panel, COG_BORDER_NONE, err) &&
                                 epd_cog_dummy_line(panel, COG_BORDER_NONE, err));
}

typedef struct {
    const epd_image *picture;
    int black, white;
    double time;
} stage_arguments;

static bool stage(epd_panel *panel, const void *given, epd_reply *reply, epd_error *err)
{
    static const uint8_t codes[] = {COG_NOTHING, COG_WHITE, COG_BLACK};
    (void)reply;
    const stage_arguments *arguments = given;
    epd_image picture = {0};
    if (arguments->picture &&
        !epd_panel_fit(panel, arguments->picture, &(epd_picture_options){0}, &picture, err))
        return false;
    epd_cog_frame frame = {arguments->picture ? &picture : NULL, .black = codes[arguments->black],
                           .white = codes[arguments->white]};
    epd_time time =
        arguments->time > 0 ? (epd_time)(arguments->time * 1e9) : epd_cog_stage_time(panel);
    bool ok = epd_cog_repeat(panel, &frame, time, false, err);
    epd_image_free(&picture);
    return ok;
}

static const char *const code_names[] = {"nothing", "white", "black", NULL};
static const epd_field stage_fields[] = {
    {EPD_FIELD(IMAGE, stage_arguments, picture)},
    {EPD_FIELD(CHOICE, stage_arguments, black), .choices = code_names},
    {EPD_FIELD(CHOICE, stage_arguments, white), .choices = code_names},
    {EPD_FIELD(REAL, stage_arguments, time), .min = 0.001, .max = 15},
    {0},
};

const epd_step epd_cog_steps[] = {
    {.name = "stage", .fields = stage_fields, .run = stage, .draws = true},
    {0},
};
