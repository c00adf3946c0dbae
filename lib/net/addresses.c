#include "net/addresses.h"

#include "net/hosts.h"

#include <netdb.h>
#include <netinet/in.h>

typedef struct {
    unsigned char start[12];
    unsigned bits;
} range;

/* The special-purpose ranges of RFC 6890 that can be reached, and everything from multicast up. */
static const range inner_v4[] = {
    {{0}, 8},        {{10}, 8},         {{100, 64}, 10},  {{127}, 8},      {{169, 254}, 16},
    {{172, 16}, 12}, {{192, 0, 0}, 24}, {{192, 168}, 16}, {{198, 18}, 15}, {{224}, 3},
};

static const range global_v6 = {{0x20}, 3};

/* IPv4-mapped, NAT64 and 6to4: an IPv4 address follows the prefix. */
static const range wrappers[] = {
    {{[10] = 0xFF, 0xFF}, 96}, {{0, 0x64, 0xFF, 0x9B}, 96}, {{0x20, 0x02}, 16}};

static bool is_in(const unsigned char *address, const range *r)
{
    unsigned whole = r->bits / 8;
    return memcmp(address, r->start, whole) == 0 &&
           (r->bits % 8 == 0 || (address[whole] ^ r->start[whole]) >> (8 - r->bits % 8) == 0);
}

static bool is_public_v4(const unsigned char *address)
{
    for (size_t i = 0; i < SHEAF_COUNT(inner_v4); i++)
        if (is_in(address, &inner_v4[i]))
            return false;
    return true;
}

bool sheaf_address_is_public(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET)
        return is_public_v4((const void *)&((const struct sockaddr_in *)address)->sin_addr);
    if (address->sa_family != AF_INET6)
        return false;
    const unsigned char *bytes = ((const struct sockaddr_in6 *)address)->sin6_addr.s6_addr;
    for (size_t i = 0; i < SHEAF_COUNT(wrappers); i++)
        if (is_in(bytes, &wrappers[i]))
            return is_public_v4(bytes + wrappers[i].bits / 8);
    return is_in(bytes, &global_v6);
}

sheaf_reach sheaf_reach_of(const char *url)
{
    sheaf_buf host = {0};
    sheaf_buf_cut(&host, sheaf_host_of(url, &host));
    bool is_bracketed = host.size > 2 && *host.at == '[';
    if (is_bracketed)
        sheaf_buf_cut(&host, host.size - 1);
    const char *name = sheaf_buf_text(&host) + is_bracketed;
    /* libcurl and proxies treat "localhost" names as loopback without a lookup (RFC 6761, 6.3). */
    const char *label = strrchr(name, '.');
    sheaf_reach reach = {
        .has_internal = sheaf_str_is_nocase(sheaf_str_of(label ? label + 1 : name), "localhost")};
    struct addrinfo *found = NULL;
    if (!reach.has_internal &&
        getaddrinfo(name, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found) == 0) {
        for (const struct addrinfo *each = found; each; each = each->ai_next)
            *(sheaf_address_is_public(each->ai_addr) ? &reach.has_public : &reach.has_internal) =
                true;
        freeaddrinfo(found);
    }
    sheaf_buf_free(&host);
    return reach;
}
