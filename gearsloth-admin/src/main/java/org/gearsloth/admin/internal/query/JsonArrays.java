package org.gearsloth.admin.internal.query;

import java.util.Collection;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Writes JSON arrays. */
public final class JsonArrays {
    private JsonArrays() {}

    /** {@code json} gives something whose {@code toString} is JSON. */
    public static <T> String of(Collection<T> items, Function<T, Object> json) {
        return items.stream().map(json).map(Object::toString).collect(Collectors.joining(",", "[", "]"));
    }
}
