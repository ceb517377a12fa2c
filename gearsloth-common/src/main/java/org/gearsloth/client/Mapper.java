package org.gearsloth.client;

import java.io.IOException;
import java.lang.reflect.Type;

/** Turns payloads and results into bytes and back. Many threads use it at once. */
public interface Mapper {
    /** {@return the default: JSON by Gson, with {@code Optional} fields, and {@code java.time} as ISO 8601 text} */
    static Mapper gson() {
        return GsonMapper.INSTANCE;
    }

    /**
     * {@return an object's bytes}
     *
     * @param value the object
     * @throws IOException if it has none
     */
    byte[] write(Object value) throws IOException;

    /**
     * {@return the object that some bytes stand for}
     *
     * @param <T> its type
     * @param bytes what {@link #write}, or a program in another language, gave
     * @param type its class
     * @throws IOException if they stand for none
     */
    <T> T read(byte[] bytes, Class<T> type) throws IOException;

    /**
     * {@return the same for a {@link GenericType}} A mapper that does not override this takes only classes.
     *
     * @param bytes what {@link #write}, or a program in another language, gave
     * @param type a type with arguments, such as {@code List<Order>}
     * @throws IOException if they stand for none
     */
    default Object readGeneric(byte[] bytes, Type type) throws IOException {
        throw new UnsupportedOperationException(getClass().getName() + " needs readGeneric for " + type.getTypeName());
    }
}
