#include "safemap/base/cpu_quota.h"

#include "safemap/base/text.h"

#include <math.h>
#include <stdio.h>

/* None if the file cannot be read. */
static Strings lines_of(const char *folder, const char *name) {
    char *path = string_format("%s/%s", folder, name), block[4096];
    FILE *file = fopen(path, "r");
    Text text = {0};
    Strings lines = {0};
    while (file && fgets(block, sizeof block, file))
        text_add(&text, block);
    if (file)
        fclose(file);
    strings_split(&lines, text_string(&text), '\n');
    ARRAY_FREE(text);
    free(path);
    return lines;
}

/* The number in this place on the file's first line, or 0, as for "max". */
static double number_in(const char *folder, const char *name, size_t place) {
    Strings lines = lines_of(folder, name), words = {0};
    strings_split(&words, lines.count ? lines.items[0] : "", ' ');
    double number = place < words.count ? strtod(words.items[place], NULL) : 0;
    strings_free(&words);
    strings_free(&lines);
    return number;
}

static double quota_of_group(const char *folder, bool version_2) {
    double quota = number_in(folder, version_2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
    if (quota <= 0)
        return INFINITY;
    double period =
        version_2 ? number_in(folder, "cpu.max", 1) : number_in(folder, "cpu.cfs_period_us", 0);
    return period > 0 ? quota / period : INFINITY;
}

static bool lists_cpu(const char *list) {
    Strings items = {0};
    strings_split(&items, list, ',');
    bool listed = strings_find(&items, "cpu") >= 0;
    strings_free(&items);
    return listed;
}

/* The lines are "NUMBER:CONTROLLERS:GROUP", and version 2 names no controllers. */
static const char *own_group(const Strings *memberships, bool version_2) {
    ARRAY_EACH (line, *memberships) {
        const char *first = strchr(*line, ':'), *second = first ? strchr(first + 1, ':') : NULL;
        if (!second)
            continue;
        char *controllers = string_slice(first + 1, (size_t)(second - first - 1));
        bool found = version_2 ? !*controllers : lists_cpu(controllers);
        free(controllers);
        if (found)
            return second + 1;
    }
    return NULL;
}

/* The list of mounts writes a space as \040. */
static char *unescape(char *path) {
    char *out = path;
    for (const char *in = path; *in; out++) {
        if (*in == '\\' && strspn(in + 1, "01234567") >= 3) {
            *out = (char)((in[1] - '0') * 64 + (in[2] - '0') * 8 + (in[3] - '0'));
            in += 4;
        } else {
            *out = *in++;
        }
    }
    *out = '\0';
    return path;
}

/* A container may mount only its own part of the tree. NULL if the group lies outside that. */
static const char *path_within(const char *group, const char *top) {
    size_t length = string_equal(top, "/") ? 0 : strlen(top);
    if (!group || strncmp(group, top, length) != 0 || (group[length] && group[length] != '/'))
        return NULL;
    return string_starts(group + length, "/..") ? NULL : group + length;
}

/* Its fields are "ID PARENT DEVICE TOP MOUNT_POINT OPTIONS ... - TYPE SOURCE OPTIONS". */
static double quota_in_mount(const char *root, const Strings *fields, const Strings *memberships) {
    enum { TOP = 3, MOUNT_POINT = 4 };
    int dash = strings_find(fields, "-");
    if (dash <= MOUNT_POINT || (size_t)dash + 2 >= fields->count)
        return INFINITY;
    const char *type = fields->items[dash + 1];
    bool version_2 = string_equal(type, "cgroup2");
    if (!version_2 && !(string_equal(type, "cgroup") && lists_cpu(ARRAY_LAST(*fields))))
        return INFINITY;
    const char *group =
        path_within(own_group(memberships, version_2), unescape(fields->items[TOP]));
    if (!group)
        return INFINITY;
    char *folder = string_format("%s%s%s", root, unescape(fields->items[MOUNT_POINT]), group);
    char *within = folder + strlen(folder) - strlen(group);
    double least = quota_of_group(folder, version_2);
    for (char *slash; (slash = strrchr(within, '/'));) {
        *slash = '\0';
        least = fmin(least, quota_of_group(folder, version_2));
    }
    free(folder);
    return least;
}

double cpu_quota(const char *root) {
    Strings memberships = lines_of(root, "proc/self/cgroup"),
            mounts = lines_of(root, "proc/self/mountinfo");
    double least = INFINITY;
    ARRAY_EACH (mount, mounts) {
        if (!strstr(*mount, " - cgroup"))
            continue;
        Strings fields = {0};
        strings_split(&fields, *mount, ' ');
        least = fmin(least, quota_in_mount(root, &fields, &memberships));
        strings_free(&fields);
    }
    strings_free(&mounts);
    strings_free(&memberships);
    return least;
}
