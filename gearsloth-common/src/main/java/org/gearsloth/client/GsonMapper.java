package org.gearsloth.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonIOException;
import com.google.gson.TypeAdapter;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.lang.reflect.Type;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.function.Function;

/** The default mapper. It is a class of its own so that only those who use it need Gson. */
final class GsonMapper implements Mapper {
    static final Mapper INSTANCE = new GsonMapper();

    private final Gson gson = new GsonBuilder()
            .disableHtmlEscaping()
            .registerTypeAdapterFactory(new GsonOptionals())
            .registerTypeAdapter(Instant.class, asText(Instant::parse))
            .registerTypeAdapter(LocalDate.class, asText(LocalDate::parse))
            .registerTypeAdapter(LocalTime.class, asText(LocalTime::parse))
            .registerTypeAdapter(LocalDateTime.class, asText(LocalDateTime::parse))
            .registerTypeAdapter(OffsetDateTime.class, asText(OffsetDateTime::parse))
            .registerTypeAdapter(ZonedDateTime.class, asText(ZonedDateTime::parse))
            .registerTypeAdapter(Duration.class, asText(Duration::parse))
            .create();

    private GsonMapper() {}

    @Override
    public byte[] write(Object value) {
        return gson.toJson(value).getBytes(UTF_8);
    }

    @Override
    @SuppressWarnings("unchecked")
    public <T> T read(byte[] bytes, Class<T> type) throws IOException {
        return (T) readGeneric(bytes, type);
    }

    @Override
    public Object readGeneric(byte[] bytes, Type type) throws IOException {
        Object value;
        try {
            value = gson.fromJson(new String(bytes, UTF_8), type);
        } catch (JsonIOException e) {
            // Gson cannot make objects of this type, whatever the bytes are.
            throw new UnsupportedOperationException(e.getMessage(), e);
        }
        if (value == null) {
            throw new IOException("It is empty, or null");
        }
        return value;
    }

    private static <T> TypeAdapter<T> asText(Function<String, T> parser) {
        return new TypeAdapter<T>() {
            @Override
            public void write(JsonWriter out, T value) throws IOException {
                out.value(value.toString());
            }

            @Override
            public T read(JsonReader in) throws IOException {
                return parser.apply(in.nextString());
            }
        }.nullSafe();
    }
}
