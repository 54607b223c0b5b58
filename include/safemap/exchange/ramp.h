/* The colours of risk, on the screen and in pictures: dark blue through red to yellow. Lightness
   rises in near-equal steps, so the order survives colour blindness and grey print. */
#ifndef SAFEMAP_EXCHANGE_RAMP_H
#define SAFEMAP_EXCHANGE_RAMP_H

enum { RAMP_LEVELS = 12, RAMP_FIRST_LIGHT_LEVEL = 7 }; /* dark text is legible from that one on */

/* As numbers of xterm's 256 colours. */
static const short RAMP_COLOURS[RAMP_LEVELS] = {17,  18,  54,  91,  126, 162,
                                                167, 203, 209, 214, 220, 227};

#endif
