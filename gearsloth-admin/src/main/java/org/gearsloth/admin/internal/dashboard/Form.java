package org.gearsloth.admin.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The parameters in a request's URL. An empty one counts as absent. */
record Form(Map<String, String> values) {
    static Form parse(@Nullable String query) {
        Map<String, String> values = new HashMap<>();
        for (String pair : Objects.requireNonNullElse(query, "").split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2 && !parts[1].isEmpty()) {
                values.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
            }
        }
        return new Form(values);
    }

    @Nullable
    String get(String name) {
        return values.get(name);
    }

    String require(String name) {
        String value = values.get(name);
        if (value == null) {
            throw new Refusal(400, "The request needs \"" + name + "\"");
        }
        return value;
    }
}
