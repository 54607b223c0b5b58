/* The limit that Linux's control groups, of version 1 or 2, put on this process's time. */
#ifndef SAFEMAP_BASE_CPU_QUOTA_H
#define SAFEMAP_BASE_CPU_QUOTA_H

/* In cores: the least quota of its group and of those around that, or INFINITY. `root` goes before
   every path, and is "" but in tests. */
double cpu_quota(const char *root);

#endif
