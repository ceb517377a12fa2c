package org.gearsloth.injector.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.gson.JsonParser;
import com.networknt.schema.InputFormat;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaValidatorsConfig;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import com.networknt.schema.oas.OpenApi30;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Holds requests and answers against the API's description. */
final class OpenApi {
    private static final String LOCATION = "classpath:org/gearsloth/injector/internal/http/openapi.json";
    private static final JsonSchemaFactory SCHEMAS = JsonSchemaFactory.getInstance(
            SpecVersion.VersionFlag.V4,
            builder -> builder.metaSchema(OpenApi30.getInstance())
                    .defaultMetaSchemaIri(OpenApi30.getInstance().getIri()));

    static final JsonNode DOCUMENT = load();

    private OpenApi() {}

    /** Gives what is wrong with some JSON as a value of a named schema. */
    static Set<ValidationMessage> faults(String schema, String json) {
        SchemaValidatorsConfig config =
                SchemaValidatorsConfig.builder().nullableKeywordEnabled(true).build();
        return SCHEMAS.getSchema(SchemaLocation.of(LOCATION + "#/components/schemas/" + schema), config)
                .validate(json, InputFormat.JSON);
    }

    static List<String> properties(String schema) {
        List<String> names = new ArrayList<>();
        DOCUMENT.at("/components/schemas/" + schema + "/properties")
                .fieldNames()
                .forEachRemaining(names::add);
        return names;
    }

    /** Fails unless the description has this answer for the route, with its type and each of its fields. */
    static void assertDescribes(Route route, HttpResponse<String> answer) {
        JsonNode response = DOCUMENT.path("paths")
                .path(route.template)
                .path(route.method.toLowerCase(Locale.ROOT))
                .path("responses")
                .path(Integer.toString(answer.statusCode()));
        if (response.has("$ref")) {
            response = DOCUMENT.at(response.get("$ref").asText().substring(1));
        }
        String reference = response.path("content")
                .path(answer.headers().firstValue("Content-Type").orElseThrow())
                .at("/schema/$ref")
                .asText();
        assertThat(reference).as("the schema of %s for %s", answer, route).isNotEmpty();
        String schema = reference.substring(reference.lastIndexOf('/') + 1);
        assertThat(faults(schema, answer.body())).as(answer.body()).isEmpty();
        assertThat(properties(schema))
                .containsAll(
                        JsonParser.parseString(answer.body()).getAsJsonObject().keySet());
    }

    private static JsonNode load() {
        try {
            return new ObjectMapper().readTree(Answers.description().body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
