package org.gearsloth.engine.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides who may ask. It keeps out other machines, and other sites' pages in the operator's own browser. Each check
 * throws a {@link Refusal}.
 */
public final class Guard {
    /** What {@link #isToken} asks for, to follow the words "must be". */
    public static final String TOKEN_RULE = "16 to 1,000 printable ASCII characters, without spaces";

    private static final String BEARER = "Bearer ";
    private static final Pattern HOST = Pattern.compile("(\\[[0-9a-f:.]+]|[^:\\[\\]]+)(?::\\d{1,5})?");
    private static final Pattern IP_ADDRESS = Pattern.compile("\\[.*]|\\d{1,3}(?:\\.\\d{1,3}){3}");

    private final Set<String> names;
    private final byte @Nullable [] token;

    /** Takes the host names that the server goes by, besides {@code localhost}. */
    public Guard(List<String> names, @Nullable String token) {
        this.names = Stream.concat(Stream.of("localhost"), names.stream())
                .map(name -> name.strip().toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        this.token = token == null ? null : token.getBytes(UTF_8);
    }

    public static boolean isToken(String text) {
        return text.matches("[!-~]{16,1000}");
    }

    /** Whether other machines can reach a server at this address. */
    public static boolean needsToken(InetSocketAddress address) {
        return !address.getAddress().isLoopbackAddress();
    }

    /**
     * Refuses an unknown host name. Another site can point a name of its own at this machine, and its pages can then
     * read the answers. It cannot do that with an IP address.
     *
     * @param remedy tells the operator how to allow a name
     */
    public void checkHost(Headers request, String remedy) {
        Matcher host = HOST.matcher(host(request));
        if (!host.matches()
                || !(names.contains(host.group(1))
                        || IP_ADDRESS.matcher(host.group(1)).matches())) {
            throw new Refusal(403, "This host name is not allowed; " + remedy);
        }
    }

    /**
     * Refuses a request from another site's page.
     *
     * @param required whether the request must name its origin, as a browser does for every POST
     */
    public void checkOrigin(Headers request, boolean required) {
        String origin = request.getFirst("Origin");
        if (origin == null && required) {
            throw new Refusal(403, "The request has no Origin header");
        }
        if (origin != null && !origin.equals("http://" + host(request)) && !origin.equals("https://" + host(request))) {
            throw new Refusal(
                    403,
                    "The request comes from another site's page: its Origin header is " + origin
                            + ", but its Host header is " + host(request)
                            + ". A proxy must pass the Host header on unchanged, with its port");
        }
        String site = request.getFirst("Sec-Fetch-Site");
        if (site != null && !site.equals("same-origin") && !site.equals("none")) {
            throw new Refusal(403, "The request comes from another site's page, says its Sec-Fetch-Site header");
        }
    }

    public void checkToken(Headers request) {
        if (token == null) {
            return;
        }
        String header = Objects.requireNonNullElse(request.getFirst("Authorization"), "");
        String given = header.regionMatches(true, 0, BEARER, 0, BEARER.length())
                ? header.substring(BEARER.length()).strip()
                : "";
        if (!MessageDigest.isEqual(token, given.getBytes(UTF_8))) {
            throw new Refusal(401, "The token is missing or wrong");
        }
    }

    private static String host(Headers request) {
        List<String> hosts = request.getOrDefault("Host", List.of());
        return hosts.size() == 1 ? hosts.get(0).toLowerCase(Locale.ROOT) : "";
    }
}
