#include "ore/findings.h"

#include "base/buf.h"

void sheaf_finding_send(sheaf_finding_sink sink, sheaf_finding finding)
{
    sheaf_buf message = {0};
    sheaf_str rest = sheaf_str_of(finding.message);
    for (size_t i = 0; i < SHEAF_COUNT(finding.iris) && finding.iris[i]; i++) {
        size_t gap = sheaf_str_find(rest, "%s");
        if (gap == rest.size)
            break;
        sheaf_buf_add(&message, (sheaf_str){rest.at, gap});
        sheaf_buf_put(&message, finding.iris[i]);
        rest = sheaf_str_from(rest, gap + 2);
    }
    sheaf_buf_add(&message, rest);
    finding.message = sheaf_buf_text(&message);
    sink.take(sink.context, &finding);
    sheaf_buf_free(&message);
}
