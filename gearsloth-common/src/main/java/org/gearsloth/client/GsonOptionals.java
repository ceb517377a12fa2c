package org.gearsloth.client;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.TypeAdapter;
import com.google.gson.TypeAdapterFactory;
import com.google.gson.annotations.SerializedName;
import com.google.gson.reflect.TypeToken;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lets Gson write an {@link Optional} as its value or not at all, and read a null or absent one as empty. */
final class GsonOptionals implements TypeAdapterFactory {
    private static final Set<Class<?>> OPTIONALS =
            Set.of(Optional.class, OptionalInt.class, OptionalLong.class, OptionalDouble.class);

    @Override
    @SuppressWarnings("unchecked")
    public <T> @Nullable TypeAdapter<T> create(Gson gson, TypeToken<T> token) {
        Class<?> type = token.getRawType();
        if (OPTIONALS.contains(type)) {
            return (TypeAdapter<T>) optional(gson, token);
        }
        List<Field> fields = optionalFields(type);
        return fields.isEmpty() ? null : withAbsentAsNull(gson, gson.getDelegateAdapter(this, token), fields);
    }

    @SuppressWarnings("unchecked")
    private static TypeAdapter<?> optional(Gson gson, TypeToken<?> token) {
        if (token.getRawType() == OptionalInt.class) {
            return new Wrapper<>(
                    gson.getAdapter(Integer.class),
                    value -> value.map(OptionalInt::of).orElse(OptionalInt.empty()),
                    number -> number.stream().boxed().findAny());
        }
        if (token.getRawType() == OptionalLong.class) {
            return new Wrapper<>(
                    gson.getAdapter(Long.class),
                    value -> value.map(OptionalLong::of).orElse(OptionalLong.empty()),
                    number -> number.stream().boxed().findAny());
        }
        if (token.getRawType() == OptionalDouble.class) {
            return new Wrapper<>(
                    gson.getAdapter(Double.class),
                    value -> value.map(OptionalDouble::of).orElse(OptionalDouble.empty()),
                    number -> number.stream().boxed().findAny());
        }
        Type content = token.getType() instanceof ParameterizedType generic
                ? generic.getActualTypeArguments()[0]
                : Object.class;
        return new Wrapper<Optional<Object>, Object>(
                (TypeAdapter<Object>) gson.getAdapter(TypeToken.get(content)), value -> value, value -> value);
    }

    /** The adapter of one kind of optional, {@code W}, which may hold a {@code V}. */
    private static final class Wrapper<W, V> extends TypeAdapter<W> {
        private final TypeAdapter<V> content;
        private final Function<Optional<V>, W> wrap;
        private final Function<W, Optional<V>> unwrap;

        Wrapper(TypeAdapter<V> content, Function<Optional<V>, W> wrap, Function<W, Optional<V>> unwrap) {
            this.content = content;
            this.wrap = wrap;
            this.unwrap = unwrap;
        }

        @Override
        public void write(JsonWriter out, @Nullable W value) throws IOException {
            content.nullSafe()
                    .write(out, value == null ? null : unwrap.apply(value).orElse(null));
        }

        @Override
        public W read(JsonReader in) throws IOException {
            return wrap.apply(Optional.ofNullable(content.nullSafe().read(in)));
        }
    }

    /** Gson asks no adapter about a member that is absent, and would leave its field null. */
    private static <T> TypeAdapter<T> withAbsentAsNull(Gson gson, TypeAdapter<T> plain, List<Field> optionals) {
        return new TypeAdapter<>() {
            @Override
            public void write(JsonWriter out, T value) throws IOException {
                plain.write(out, value);
            }

            @Override
            public T read(JsonReader in) throws IOException {
                JsonElement json = gson.getAdapter(JsonElement.class).read(in);
                if (json instanceof JsonObject object) {
                    optionals.stream()
                            .map(GsonOptionals::names)
                            .filter(names -> names.stream().noneMatch(object::has))
                            .forEach(names -> object.add(names.get(0), JsonNull.INSTANCE));
                }
                return plain.fromJsonTree(json);
            }
        };
    }

    private static List<Field> optionalFields(Class<?> type) {
        return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .flatMap(each -> Stream.of(each.getDeclaredFields()))
                .filter(field -> OPTIONALS.contains(field.getType()))
                .toList();
    }

    private static List<String> names(Field field) {
        SerializedName named = field.getAnnotation(SerializedName.class);
        return named == null
                ? List.of(field.getName())
                : Stream.concat(Stream.of(named.value()), Stream.of(named.alternate()))
                        .toList();
    }
}
