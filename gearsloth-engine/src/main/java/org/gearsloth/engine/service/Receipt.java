package org.gearsloth.engine.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.gearsloth.task.internal.json.JsonBuilder;

/**
 * The answer to a submit whose tasks are committed.
 *
 * @param ids one for each task, in order; for a task whose key was in use, the id of the task that kept the key
 * @param bulk whether the client sent an array
 */
public record Receipt(List<String> ids, List<Warning> warnings, boolean bulk) {
    /** A likely mistake in the task at {@code index} of the request. */
    public record Warning(int index, String text) {}

    /** The warnings in the words that the client hears. */
    public List<String> messages() {
        return warnings.isEmpty()
                ? List.of()
                : warnings.stream()
                        .map(warning ->
                                bulk ? "The task at index " + warning.index + ": " + warning.text : warning.text)
                        .toList();
    }

    /** The answer of the two submit functions: an id as plain text, or a JSON array of ids. */
    public byte[] toResult() {
        return (bulk ? JsonBuilder.array(ids) : ids.get(0)).getBytes(UTF_8);
    }

    /** The ids and the warnings in one object. */
    public JsonBuilder toJson() {
        JsonBuilder json = new JsonBuilder();
        return (bulk ? json.putTexts("ids", ids) : json.put("id", ids.get(0))).putTexts("warnings", messages());
    }
}
