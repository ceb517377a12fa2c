package org.gearsloth.engine.config;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.config.internal.TextFile;

/**
 * One source of top-level keys: the file, a variable or a flag. An error about one of its values names the source.
 *
 * @param json the text that {@code options} was read from
 */
record Layer(String source, boolean isFlag, Options options, String json) {
    static Layer ofFile(Path file) {
        return parse(file.toString(), false, TextFile.read(file));
    }

    /** A flag whose value is a whole configuration. */
    static Layer ofConf(String flag, String json) {
        return parse(flag, true, json);
    }

    /** The flag for a key, whose value is JSON. */
    static Layer ofJson(String key, String json) {
        return of(flag(key), true, key, parseValue(flag(key), true, json));
    }

    /** The flag for a key, whose value is text. */
    static Layer ofText(String key, String text) {
        return of(flag(key), true, key, new JsonPrimitive(text));
    }

    static Layer ofVariable(String name, String key, JsonElement value) {
        return of(name, false, key, value);
    }

    static Layer parse(String source, boolean isFlag, String json) {
        // The call to without() refuses anything but an object.
        Options options = blame(source, isFlag, () -> Options.parse("", json).without("README"));
        return new Layer(source, isFlag, options, json);
    }

    /** Reads one value as strictly as a file is read, so that an error has its line and column. */
    static JsonElement parseValue(String source, boolean isFlag, String json) {
        blame(source, isFlag, () -> Options.parse("", json));
        return tree(json);
    }

    <T> T read(Function<Options, T> reader) {
        return blame(source, isFlag, () -> reader.apply(options));
    }

    /** Gives a copy of a key's value that may be changed. */
    JsonElement copyOf(String key) {
        return tree(json).getAsJsonObject().get(key);
    }

    /** The text may hold secrets. */
    @Override
    public String toString() {
        return source;
    }

    private static Layer of(String source, boolean isFlag, String key, JsonElement value) {
        JsonObject object = new JsonObject();
        object.add(key, value);
        return parse(source, isFlag, object.toString());
    }

    private static JsonElement tree(String json) {
        return JsonParser.parseString(json.replaceFirst("^\\x{FEFF}+", ""));
    }

    private static String flag(String key) {
        return "--" + key.replace('_', '-');
    }

    private static <T> T blame(String source, boolean isFlag, Supplier<T> step) {
        try {
            return step.get();
        } catch (ConfigException e) {
            String message = source + ": " + e.getMessage();
            throw isFlag ? new UsageException(message, e) : new ConfigException(message, e);
        }
    }
}
