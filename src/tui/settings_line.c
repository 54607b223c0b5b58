#include "safemap/tui/settings_line.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/tui/keys.h"

typedef struct {
    Setting setting;
    const char *word, *symbol;
    int key; /* that lowers it */
} Slider;

static const Slider DELTA_SLIDER = {SETTING_DELTA, "drift", "δ", 'd'},
                    BETA_SLIDER = {SETTING_BETA, "error", "β", 'b'},
                    THRESHOLD_SLIDER = {SETTING_THRESHOLD, "limit", "p", 'p'};

/* δ gets finer towards 0, and β runs over six decades. */
static double slider_position(Setting setting, double value) {
    if (setting == SETTING_DELTA)
        return sqrt(value);
    return setting == SETTING_BETA ? 1 + log10(2 * value) / 6 : value;
}

static double slider_value(Setting setting, double position) {
    if (setting == SETTING_DELTA)
        return position * position;
    return setting == SETTING_BETA ? pow(10, 6 * (position - 1)) / 2 : position;
}

static void drag_slider(App *app, const Hotspot *spot, int x, int y) {
    (void)y;
    Setting setting = (Setting)spot->argument;
    double position = (double)x / (spot->area.width - 1);
    char text[32];
    snprintf(text, sizeof text, setting == SETTING_BETA ? "%.1g" : "%.2g",
             slider_value(setting, position));
    app_set_number(app, setting, strtod(text, NULL));
}

static bool has_words(Rect line) {
    return line.width >= 80 && !unicode_shows_ascii();
}

static int draw_slider(App *app, Rect line, int x, int width, Slider slider, double value) {
    Setting setting = slider.setting;
    const Binding *binding = binding_for(SETTING_BINDINGS, slider.key);
    int start = x;
    if (has_words(line))
        x = canvas_put(line, x, 0, LOOK_PLAIN, "%s ", slider.word);
    x = canvas_put(line, x, 0, LOOK_ACCENT, "%s ", slider.symbol);
    bool thousandths =
        fabs(value * 1000 - round(value * 1000)) < 1e-9 && !(value > 0 && value < 1e-6);
    if (isnan(value))
        x = canvas_put(line, x, 0, LOOK_FAINT, "none  ");
    else
        x = canvas_put(line, x, 0, LOOK_STRONG, thousandths ? "%.3f " : "%-5.4g ", value);
    app_add_hotspot(app, (Hotspot){rect_part(line, start, 0, x - start, 1), .argument = 1,
                                   .binding = binding, .turns = true});
    if (width < 3)
        return x + 1;
    Rect track = rect_part(line, x, 0, width, 1);
    canvas_fill(track, theme_look(LOOK_FAINT), "─");
    if (!isnan(value)) {
        int knob = (int)lround(CLAMP(slider_position(setting, value), 0, 1) * (width - 1));
        canvas_fill(rect_part(track, 0, 0, knob, 1), theme_look(LOOK_ACCENT), "━");
        canvas_put(track, knob, 0, LOOK_ACCENT, "●");
    }
    app_add_hotspot(app, (Hotspot){track, drag_slider, (int)setting, binding, .turns = true,
                                   .drags = true, .outlasts_updates = true});
    return x + width + 2;
}

typedef struct {
    bool shown;
    int key;
    const char *label, *value;
} Toggle;

static int draw_toggle(App *app, Rect line, int x, const Toggle *toggle) {
    int end = canvas_put(line, canvas_put(line, x, 0, LOOK_ACCENT, "%s", toggle->label), 0,
                         LOOK_STRONG, "%s", toggle->value);
    bool turns = toggle->key == 't';
    app_add_hotspot(app, (Hotspot){rect_part(line, x, 0, end - x, 1), .argument = turns,
                                   .binding = binding_for(SETTING_BINDINGS, toggle->key),
                                   .turns = turns});
    return end + 2;
}

/* The sliders' tracks get the room that the words leave. */
static int track_width(Rect line, const Toggle *toggles, size_t count) {
    enum { SLIDERS = 3, AROUND_A_TRACK = 10, WORD = 6, SPELT_SYMBOLS = 7, WIDEST = 31 };
    int used = SLIDERS * (AROUND_A_TRACK + (has_words(line) ? WORD : 0)) +
               (unicode_shows_ascii() ? SPELT_SYMBOLS : 0);
    for (size_t i = 0; i < count; i++)
        if (toggles[i].shown)
            used += unicode_width(toggles[i].label) + unicode_width(toggles[i].value) + 2;
    return MIN((line.width + 1 - used) / SLIDERS, WIDEST);
}

void settings_line_draw(App *app, Rect line) {
    const Settings *settings = &app_problem(app)->settings;
    bool logs = settings->source == FROM_LOGS, roomy = line.width >= 120;
    const char *infinity = unicode_shows_ascii() ? "inf" : "∞";
    Digits horizon = settings_horizon(settings);
    const Toggle toggles[] = {
        {true, 't', "T ", settings->unbounded ? infinity : horizon.text},
        {logs, 'm', roomy ? "bound " : "", BOUND_NAMES[settings->bound]},
        {!logs || roomy, 'o', "source ", SOURCE_NAMES[settings->source]},
        {logs, 'y', "", settings->dynamics == STATIONARY ? "pooled" : "by step"}};
    int width = track_width(line, toggles, COUNT_OF(toggles));
    int x = draw_slider(app, line, 1, width, DELTA_SLIDER, settings->delta);
    x = draw_slider(app, line, x, width, BETA_SLIDER, settings->beta);
    x = draw_slider(app, line, x, width, THRESHOLD_SLIDER, settings->threshold);
    for (size_t i = 0; i < COUNT_OF(toggles); i++)
        if (toggles[i].shown)
            x = draw_toggle(app, line, x, &toggles[i]);
}
