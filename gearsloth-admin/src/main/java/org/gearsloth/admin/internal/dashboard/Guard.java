package org.gearsloth.admin.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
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

/** Decides who may ask. It keeps out other machines, and other sites' pages in the operator's own browser. */
public final class Guard {
    private static final Pattern HOST = Pattern.compile("(\\[[0-9a-f:.]+]|[^:\\[\\]]+)(?::\\d{1,5})?");
    private static final Pattern IP_ADDRESS = Pattern.compile("\\[.*]|\\d{1,3}(?:\\.\\d{1,3}){3}");

    private final Set<String> names;
    private final byte @Nullable [] authorization;

    /** Takes the host names that the dashboard goes by, besides {@code localhost}. */
    public Guard(List<String> names, @Nullable String token) {
        this.names = Stream.concat(Stream.of("localhost"), names.stream())
                .map(name -> name.strip().toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        authorization = token == null ? null : ("Bearer " + token).getBytes(UTF_8);
    }

    /** A site can point a name of its own at this machine, and read it as its own. It cannot do so with an address. */
    void checkHost(Headers request) {
        Matcher host = HOST.matcher(host(request));
        if (!host.matches()
                || !(names.contains(host.group(1))
                        || IP_ADDRESS.matcher(host.group(1)).matches())) {
            throw new Refusal(403, "This host name is not allowed; start the dashboard with --allow-host");
        }
    }

    /** A browser names the origin of every POST, so one without it is refused too. */
    void checkOrigin(Headers request, boolean changes) {
        String origin = request.getFirst("Origin");
        String site = request.getFirst("Sec-Fetch-Site");
        boolean own = origin == null
                ? !changes
                : (origin.equals("http://" + host(request)) || origin.equals("https://" + host(request)));
        if (!own || !(site == null || site.equals("same-origin") || site.equals("none"))) {
            throw new Refusal(403, "The request does not come from the dashboard's own page");
        }
    }

    void checkToken(Headers request) {
        byte[] given = Objects.requireNonNullElse(request.getFirst("Authorization"), "")
                .getBytes(UTF_8);
        if (authorization != null && !MessageDigest.isEqual(authorization, given)) {
            throw new Refusal(401, "The token is missing or wrong");
        }
    }

    private static String host(Headers request) {
        List<String> hosts = request.getOrDefault("Host", List.of());
        return hosts.size() == 1 ? hosts.get(0).toLowerCase(Locale.ROOT) : "";
    }
}
