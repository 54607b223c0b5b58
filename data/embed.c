/* Build tool: writes the C table of the files built into the program.
   Usage: embed OUTPUT ROOT FILE... */
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv) {
    FILE *out = argc > 2 ? fopen(argv[1], "w") : NULL;
    if (!out)
        return 1;
    fputs("#include \"safemap/base/path.h\"\n", out);
    for (int i = 3; i < argc; i++) {
        char path[4096];
        snprintf(path, sizeof path, "%s/%s", argv[2], argv[i]);
        FILE *in = fopen(path, "rb");
        if (!in) {
            perror(path);
            fclose(out);
            return 1;
        }
        fprintf(out, "static const unsigned char file%d[] = {", i);
        for (int byte = 0; (byte = getc(in)) != EOF;)
            fprintf(out, "%d,%s", byte, byte == '\n' ? "\n" : "");
        fputs("0};\n", out);
        fclose(in);
    }
    fputs("const BuiltinFile BUILTIN_FILES[] = {\n", out);
    for (int i = 3; i < argc; i++)
        fprintf(out, "{\"%s\", file%d, sizeof file%d - 1},\n", argv[i], i, i);
    fputs("{0, 0, 0}};\n", out);
    return fclose(out) != 0;
}
