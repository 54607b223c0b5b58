"""Draws a terminal's screen, as tmux captures it, into a PNG picture."""

import functools

import pyte
from PIL import Image, ImageDraw, ImageFont

WIDTH, HEIGHT, MARGIN = 10, 20, 10
PAPER, INK = "#14161b", "#d8dade"
BASIC = {"black": "#000000", "red": "#cd3131", "green": "#0dbc79", "brown": "#e5e510",
         "blue": "#2472c8", "magenta": "#bc3fbc", "cyan": "#11a8cd", "white": "#e5e5e5"}
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
Box = tuple[float, float, float, float]


@functools.cache
def font(bold: bool) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(f"DejaVuSansMono{'-Bold' if bold else ''}.ttf", 16)


def colour(name: str, default: str) -> str:
    return default if name == "default" else BASIC.get(name, f"#{name}")


def boxes_of(glyph: str) -> list[Box]:
    """Terminals draw these themselves, so that they join up; so do we. In shares of a cell."""
    code = ord(glyph[0])
    if 0x2581 <= code <= 0x2588:
        return [(0, 1 - (code - 0x2580) / 8, 1, 1)]
    if 0x2589 <= code <= 0x258F:
        return [(0, 0, (0x2590 - code) / 8, 1)]
    if 0x2800 < code <= 0x28FF:
        return [(0.1 + x / 2, 0.05 + y / 4, 0.4 + x / 2, 0.2 + y / 4)
                for bit, (x, y) in enumerate(BRAILLE_DOTS) if code >> bit & 1]
    lines: dict[str, list[Box]] = {"▀": [(0, 0, 1, 0.5)], "│": [(0.4, 0, 0.5, 1)],
                                   "─": [(0, 0.5, 1, 0.55)], "━": [(0, 0.45, 1, 0.6)]}
    return lines.get(glyph, [])


def render(capture: str, columns: int, rows: int, path: str,
           theme: tuple[str, str] = (PAPER, INK)) -> None:
    screen = pyte.Screen(columns, rows)
    pyte.Stream(screen).feed(capture.rstrip("\n").replace("\n", "\r\n"))
    picture = Image.new("RGB", (columns * WIDTH + 2 * MARGIN, rows * HEIGHT + 2 * MARGIN), theme[0])
    pen = ImageDraw.Draw(picture)
    for row in range(rows):
        for column in reversed(range(columns)):
            cell = screen.buffer[row][column]
            paper, ink = colour(cell.bg, theme[0]), colour(cell.fg, theme[1])
            if cell.reverse:
                paper, ink = ink, paper
            x, y = MARGIN + column * WIDTH, MARGIN + row * HEIGHT
            pen.rectangle((x, y, x + WIDTH - 1, y + HEIGHT - 1), paper)
            boxes = boxes_of(cell.data or " ")
            for left, top, right, bottom in boxes:
                pen.rectangle((x + left * WIDTH, y + top * HEIGHT,
                               max(x + left * WIDTH, x + right * WIDTH - 1),
                               max(y + top * HEIGHT, y + bottom * HEIGHT - 1)), ink)
            if not boxes:
                pen.text((x, y), cell.data, ink, font(cell.bold))
            if cell.underscore:
                pen.line((x, y + HEIGHT - 2, x + WIDTH, y + HEIGHT - 2), ink)
    picture.quantize(255).save(path, optimize=True)
