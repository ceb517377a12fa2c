package org.gearsloth.task.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.HexFormat;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
    @ParameterizedTest
    @ValueSource(strings = {"[", "{\"a\":"})
    void nestingEndsAt255Levels(String opening) {
        String closing = opening.equals("[") ? "]" : "}";

        assertThat(parse(opening.repeat(255) + 0 + closing.repeat(255)).size()).isGreaterThan(510);
        refuses((opening.repeat(256) + 0 + closing.repeat(256)).getBytes(UTF_8), "deeper than 255");
        refuses(opening.repeat(1 << 20).getBytes(UTF_8), "deeper than 255");
    }

    @Test
    void aByteOrderMarkAndSpaceAroundTheValueAreIgnored() {
        assertThat(parse("\uFEFF \r\n{ }\t\r\n").text()).isEqualTo("{ }");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "UTF-32"})
    void aWideEncodingIsNamed(Charset charset) {
        refuses("{}".getBytes(charset), "must be UTF-8");
    }

    /** Latin-1, a stray tail, a cut character, overlong forms, a surrogate, and values past U+10FFFF. */
    @ParameterizedTest
    @ValueSource(strings = {"e4", "80", "e282", "c0af", "e080af", "f08080af", "eda080", "f4908080", "f5808080", "ff"})
    void bytesThatAreNotUtf8AreRefused(String hex) {
        refuses(HexFormat.of().parseHex("22" + hex + "22"), "UTF-8");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``         | at its end: expected a value
            {"a":1,}   | at byte 8: expected a name in double quotes
            {'a':1}    | at byte 2: expected a name in double quotes
            {"a" 1}    | at byte 6: expected a colon
            [01]       | at byte 3: expected a comma or ]
            [NaN]      | at byte 2: expected a value
            {}{}       | at byte 3: expected the end
            "C:\\Users" | at byte 5: expected an escape
            """)
    void aSyntaxErrorNamesItsPlace(String text, String cause) {
        refuses(text.getBytes(UTF_8), cause);
    }

    @Test
    void halfASurrogatePairIsReplacedInTextAndKeptInJson() {
        assertThat(parse("\"\\ud83e\\udda5 \\ud83e \\udda5\\ud83e\"").text()).isEqualTo("🦥 \uFFFD \uFFFD\uFFFD");
        assertThat(parse("[ \"\\ud83e\" ]").utf8()).asString(UTF_8).isEqualTo("[\"\\ud83e\"]");
    }

    @Test
    void anExcerptIsOneLineOfWholeCharacters() {
        assertThat(parse("[\r\n  1]").excerpt()).isEqualTo("[ 1]");
        assertThat(parse("\"" + "€".repeat(99) + "\"").excerpt()).isEqualTo("\"" + "€".repeat(19) + "...");
    }

    private static Json parse(String text) {
        return Json.parse(text.getBytes(UTF_8));
    }

    private static void refuses(byte[] input, String cause) {
        assertThatThrownBy(() -> Json.parse(input))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }
}
