package org.gearsloth.client;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.stream.Stream;

/**
 * Names a type that has type arguments, which a {@link Class} cannot. Make one as an anonymous class:
 *
 * <pre>{@code
 * TaskType<List<Order>, Void> ship = TaskType.of("ship", new GenericType<List<Order>>() {});
 * }</pre>
 *
 * @param <T> the type
 */
public abstract class GenericType<T> {
    final Type type;

    /** Reads the type from the subclass's declaration. */
    protected GenericType() {
        if (!(getClass().getGenericSuperclass() instanceof ParameterizedType declared)
                || declared.getRawType() != GenericType.class
                || hasVariable(declared)) {
            throw new IllegalArgumentException("Name the whole type, as in new GenericType<List<Order>>() {}");
        }
        type = declared.getActualTypeArguments()[0];
    }

    /** A variable is unknown when the program runs, so its values would be read as maps. */
    private static boolean hasVariable(Type type) {
        return type instanceof TypeVariable<?>
                || (type instanceof ParameterizedType generic
                        && Stream.of(generic.getActualTypeArguments()).anyMatch(GenericType::hasVariable));
    }
}
