package org.gearsloth.config;

import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads strict JSON into maps, lists, strings, booleans, {@link Numeral}s and {@link Null}. */
final class JsonTree {
    private static final int MAX_DEPTH = 64;

    /** A number as it was written, so that a password of digits keeps them all. */
    record Numeral(String digits) {}

    /** JSON's null, which an object's member never is: such a member is left out. */
    enum Null {
        NULL
    }

    private JsonTree() {}

    static Object parse(String name, String json) {
        String text = withoutByteOrderMarks(json).replace("\r\n", "\n").replace('\r', '\n');
        JsonReader reader = new JsonReader(new StringReader(text));
        reader.setStrictness(Strictness.STRICT);
        reader.setNestingLimit(MAX_DEPTH);
        try {
            Object value = read(reader);
            if (reader.peek() != JsonToken.END_DOCUMENT) {
                throw new IOException("Expected the end");
            }
            return value;
        } catch (IOException e) {
            // Gson's exception can quote the source, so it is not kept as the cause.
            throw new ConfigException((name.isEmpty() ? "" : name + ": ") + SyntaxError.describe(text, e));
        }
    }

    private static String withoutByteOrderMarks(String json) {
        int start = 0;
        while (start < json.length() && json.charAt(start) == 0xFEFF) {
            start++;
        }
        return json.substring(start);
    }

    private static Object read(JsonReader reader) throws IOException {
        return switch (reader.peek()) {
            case BEGIN_OBJECT -> object(reader);
            case BEGIN_ARRAY -> array(reader);
            case STRING -> reader.nextString();
            case NUMBER -> new Numeral(reader.nextString());
            case BOOLEAN -> reader.nextBoolean();
            case NULL -> {
                reader.nextNull();
                yield Null.NULL;
            }
            default -> throw new IOException("Expected value");
        };
    }

    private static Map<String, Object> object(JsonReader reader) throws IOException {
        Map<String, Object> members = new LinkedHashMap<>();
        reader.beginObject();
        while (reader.hasNext()) {
            String key = reader.nextName();
            Object value = read(reader);
            if (value == Null.NULL) {
                members.remove(key);
            } else {
                members.put(key, value);
            }
        }
        reader.endObject();
        return members;
    }

    private static List<Object> array(JsonReader reader) throws IOException {
        List<Object> elements = new ArrayList<>();
        reader.beginArray();
        while (reader.hasNext()) {
            elements.add(read(reader));
        }
        reader.endArray();
        return elements;
    }
}
