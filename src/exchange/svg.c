#include "safemap/exchange/svg.h"

#include "safemap/base/number.h"
#include "safemap/base/unicode.h"
#include "safemap/exchange/ramp.h"

#include <math.h>

enum {
    WIDTH = 1280,
    HEIGHT = 720,
    LEFT = 170,
    TOP = 150,
    MAP_WIDTH = 960,
    MAP_HEIGHT = 450,
    MOST_ROWS = 225,
    MOST_COLUMNS = 160
};

typedef struct {
    FILE *out;
    const Problem *problem;
    const Risks *risks;
    int rows, columns;
    double cell_width, cell_height;
} Picture;

static unsigned colour_of(double risk) {
    static const double CUBE[] = {0, 95, 135, 175, 215, 255};
    double position = CLAMP(risk, 0, 1) * (RAMP_LEVELS - 1);
    int level = (int)fmin(position, RAMP_LEVELS - 2);
    unsigned colour = 0;
    for (int place = 36; place; place /= 6) {
        double from = CUBE[(RAMP_COLOURS[level] - 16) / place % 6],
               to = CUBE[(RAMP_COLOURS[level + 1] - 16) / place % 6];
        colour = colour << 8 | (unsigned)lround(from + (to - from) * (position - level));
    }
    return colour;
}

static PRINTF_LIKE(6, 7) void write_text(const Picture *picture, double x, double y, double size,
                                         const char *attributes, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&text, format, arguments);
    va_end(arguments);
    fprintf(picture->out, "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%.1f\" %s>", x, y, size,
            attributes);
    for (const char *at = text_string(&text); *at;) {
        int32_t character = unicode_next_visible(&at);
        if (character < 0x7F && !strchr("<>&\"'", character))
            putc(character, picture->out);
        else
            fprintf(picture->out, "&#%d;",
                    character == 0xFFFE || character == 0xFFFF ? 0xFFFD : character);
    }
    fputs("</text>\n", picture->out);
    ARRAY_FREE(text);
}

/* The first of the `count` things that falls in a band. */
static int band_start(int band, int bands, int count) {
    return (int)((int64_t)band * count / bands);
}

static const char *cell_mark(bool no_data, bool over) {
    if (no_data)
        return "?";
    return over ? "!" : "";
}

static void write_cell(const Picture *picture, int row, int column) {
    const Risks *risks = picture->risks;
    double risk = 0, x = LEFT + column * picture->cell_width, y = TOP + row * picture->cell_height;
    bool no_data = false;
    for (int step = band_start(column, picture->columns, risks->horizon);
         step < band_start(column + 1, picture->columns, risks->horizon); step++)
        for (int slot = band_start(row, picture->rows, risks->living);
             slot < band_start(row + 1, picture->rows, risks->living); slot++) {
            risk = fmax(risk, risks_at(risks, (Cell){step, slot}));
            no_data = no_data || risks_no_data(risks, step)[slot];
        }
    bool over = verdict_exceeds(&picture->problem->settings, risk),
         numbered = picture->cell_width >= 44 && picture->cell_height >= 14;
    char box[120];
    snprintf(box, sizeof box, "x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\"", x, y,
             picture->cell_width, picture->cell_height);
    fprintf(picture->out, "<rect %s fill=\"#%06x\"/>\n", box, colour_of(risk));
    if (!numbered && (over || no_data))
        fprintf(picture->out, "<rect %s fill=\"url(#%s)\"/>\n", box, no_data ? "dots" : "stripes");
    if (numbered)
        write_text(picture, x + picture->cell_width / 2, y + picture->cell_height / 2 + 5,
                   fmin(16, picture->cell_height - 3),
                   risk * (RAMP_LEVELS - 1) > RAMP_FIRST_LIGHT_LEVEL - 1
                       ? "text-anchor=\"middle\" fill=\"#000\""
                       : "text-anchor=\"middle\" fill=\"#fff\"",
                   "%s%.2f%s", risk > 0 && risk < 0.005 ? "<" : "", risk > 0 ? fmax(risk, 0.01) : 0,
                   cell_mark(no_data, over));
}

static void write_axes(const Picture *picture) {
    const Risks *risks = picture->risks;
    for (int row = 0; row < picture->rows; row += (int)ceil(18 / picture->cell_height)) {
        const char *name = model_slot_name(picture->problem->model,
                                           band_start(row, picture->rows, risks->living)),
                   *end = name;
        for (int width = 0; *end && width < 14;)
            width += unicode_char_width(unicode_next_visible(&end));
        write_text(picture, LEFT - 8, TOP + (row + 0.5) * picture->cell_height + 5, 15,
                   "text-anchor=\"end\"", "%.*s%s", (int)(end - name), name, *end ? "…" : "");
    }
    for (int column = 0; column < picture->columns; column += (int)ceil(44 / picture->cell_width))
        write_text(picture, LEFT + (column + 0.5) * picture->cell_width, TOP + MAP_HEIGHT + 22, 15,
                   "text-anchor=\"middle\"", "%d",
                   band_start(column, picture->columns, risks->horizon));
    write_text(picture, LEFT - 8, TOP - 8, 16, "text-anchor=\"end\" fill=\"#555\"", "state");
    write_text(picture, LEFT + MAP_WIDTH / 2.0, TOP + MAP_HEIGHT + 46, 16,
               "text-anchor=\"middle\" fill=\"#555\"", "time step");
}

static void write_legend(const Picture *picture) {
    enum { X = LEFT + MAP_WIDTH + 28, BANDS = 50 };
    double threshold = picture->problem->settings.threshold;
    for (int band = 0; band < BANDS; band++)
        fprintf(picture->out,
                "<rect x=\"%d\" y=\"%d\" width=\"24\" height=\"%d\" fill=\"#%06x\"/>\n", X,
                TOP + band * MAP_HEIGHT / BANDS, MAP_HEIGHT / BANDS,
                colour_of(1 - (band + 0.5) / BANDS));
    for (int tick = 0; tick <= 4; tick++)
        write_text(picture, X + 34, TOP + MAP_HEIGHT * (1 - tick / 4.0) + 5, 15, "", "%g",
                   tick / 4.0);
    write_text(picture, X, TOP - 8, 16, "fill=\"#555\"", "risk");
    if (isnan(threshold))
        return;
    fprintf(picture->out, "<rect x=\"%d\" y=\"%.1f\" width=\"34\" height=\"3\" stroke=\"#fff\"/>\n",
            X - 5, TOP + MAP_HEIGHT * (1 - threshold) - 1.5);
    write_text(picture, X - 9, TOP + MAP_HEIGHT * (1 - threshold) + 5, 15,
               "text-anchor=\"end\" font-weight=\"bold\"", "p");
}

static const char *headline_style(const SvgCaptions *captions, const Problem *problem) {
    const Verdict *verdict = captions->verdict;
    if (verdict_is_unproven(verdict, problem, captions->evidence))
        return "fill=\"#af5f00\"";
    if (verdict->outcome == VERDICT_SAFE)
        return "fill=\"#005f87\"";
    return verdict->outcome == VERDICT_NONE || verdict->outcome == VERDICT_BEST_CASE
               ? ""
               : "fill=\"#af0000\"";
}

static void write_captions(const Picture *picture, const SvgCaptions *captions) {
    const Verdict *verdict = captions->verdict;
    const Problem *problem = picture->problem;
    const Settings *settings = &problem->settings;
    char *headline = verdict_headline(verdict, problem, captions->evidence),
         *claim = verdict_claim(verdict, problem);
    char *data =
        problem_from_logs(problem)
            ? string_format("β = %g   ·   bound %s   ·   %s", settings->beta,
                            BOUND_NAMES[settings->bound], DYNAMICS_NAMES[settings->dynamics])
            : string_copy("source model");
    const char *style = headline_style(captions, problem);
    write_text(picture, 40, 50, 30, "font-weight=\"bold\"", "%s", problem->model->name);
    write_text(picture, 40, 84, 21, style, "%s", headline);
    write_text(picture, 40, 113, 16, "fill=\"#555\" xml:space=\"preserve\"",
               "δ = %g   ·   %s   ·   horizon %s (%s if still living)   ·   policy %s",
               settings->delta, data, settings_horizon(settings).text,
               AT_HORIZON_NAMES[settings->unsafe_at_horizon], captions->policy);
    if (captions->drift)
        write_text(picture, LEFT, 137, 15,
                   evidence_refutes(captions->evidence, settings) ? style : "fill=\"#555\"", "%s",
                   captions->drift);
    write_text(picture, 40, HEIGHT - 42, fmin(15, 2200.0 / (double)strlen(claim)), "fill=\"#555\"",
               "%s", claim);
    write_text(picture, 40, HEIGHT - 18, 14, "fill=\"#555\"",
               "! or stripes: over the threshold p.  ? or dots: no data.  A step is %s.%s",
               captions->step,
               picture->rows < picture->risks->living || picture->columns < picture->risks->horizon
                   ? "  Each patch shows the worst of its cells."
                   : "");
    free(headline);
    free(claim);
    free(data);
}

void export_svg(FILE *out, const Problem *problem, const Risks *risks,
                const SvgCaptions *captions) {
    Picture picture = {
        out, problem, risks, MIN(risks->living, MOST_ROWS), MIN(risks->horizon, MOST_COLUMNS),
        0,   0};
    picture.cell_width = (double)MAP_WIDTH / picture.columns;
    picture.cell_height = (double)MAP_HEIGHT / picture.rows;
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d "
            "%d\" font-family=\"sans-serif\" shape-rendering=\"crispEdges\">\n"
            "<defs><pattern id=\"stripes\" width=\"8\" height=\"8\" "
            "patternUnits=\"userSpaceOnUse\"><path d=\"M0 8L8 0\" stroke=\"#fff\" "
            "opacity=\".7\"/></pattern>\n"
            "<pattern id=\"dots\" width=\"4\" height=\"4\" patternUnits=\"userSpaceOnUse\"><rect "
            "width=\"1.5\" height=\"1.5\" fill=\"#444\"/></pattern></defs>\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            WIDTH, HEIGHT, WIDTH, HEIGHT);
    for (int row = 0; row < picture.rows; row++)
        for (int column = 0; column < picture.columns; column++)
            write_cell(&picture, row, column);
    write_axes(&picture);
    write_legend(&picture);
    write_captions(&picture, captions);
    fputs("</svg>\n", out);
}
