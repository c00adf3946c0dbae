/* Serializing and freeing the HTTP responses of net/http.h. */
#include "net/http.h"

void sheaf_http_response_wire(sheaf_wire *wire, sheaf_http_response *response)
{
    bool *flags[] = {&response->declined,  &response->is_unchanged, &response->has_moved,
                     &response->saw_other, &response->was_repeated, &response->is_from_public};
    for (size_t i = 0; i < SHEAF_COUNT(flags); i++)
        sheaf_wire_flag(wire, flags[i]);
    response->code = (long)sheaf_wire_number(wire, response->code);
    sheaf_wire_text(wire, &response->url);
    sheaf_wire_text(wire, &response->media_type);
    sheaf_wire_text_or_null(wire, &response->validators.url);
    sheaf_wire_text_or_null(wire, &response->validators.etag);
    sheaf_wire_text_or_null(wire, &response->validators.last_modified);
    sheaf_wire_text_or_null(wire, &response->body.charset);
    response->body.name = response->url;
}

void sheaf_http_response_free(sheaf_http_response *response)
{
    sheaf_input_close(&response->body);
    sheaf_arena_free(&response->arena);
    sheaf_buf_free(&response->links);
    sheaf_buf_free(&response->held);
    if (response->lender.release)
        response->lender.release(response->lender.context);
    *response = (sheaf_http_response){0};
}
