/* One line on standard error that is drawn over and over. */
#ifndef BOLTZ_PROGRAM_STATUS_LINE_H
#define BOLTZ_PROGRAM_STATUS_LINE_H

/* The columns that it may use; 0 if standard error is not a terminal. */
int status_line_width(void);

/* Replaces it; "" removes it. */
void show_status_line(const char *line);

#endif
