package org.gearsloth.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
    private static Options dbopt(String json) {
        return Options.parse("dbopt", json.replace('`', '"'));
    }

    @Test
    void readsNumbersAndBooleansFromStrings() {
        Options options = dbopt("{`a`: ` 12 `, `b`: `0.5`, `c`: ` True`, `d`: 1e3, `e`: 12.0}");
        assertThat(options.integer("a", 0, 0, 99)).isEqualTo(12);
        assertThat(options.number("b", 0, 0, 1)).isEqualTo(0.5);
        assertThat(options.flag("c", false)).isTrue();
        assertThat(options.integer("d", 0, 0, 9999)).isEqualTo(1000);
        assertThat(options.integer("e", 0, 0, 99)).isEqualTo(12);
    }

    @Test
    void keepsTextAsWritten() {
        Options options = dbopt("{`a`: ` x `, `b`: 12345678901234567890123.10}");
        assertThat(options.text("a")).contains(" x ");
        assertThat(options.text("b", "")).isEqualTo("12345678901234567890123.10");
    }

    @Test
    void treatsNullAsAbsent() {
        Options options = dbopt("{`a`: null}");
        assertThat(options.has("a")).isFalse();
        assertThat(options.integer("a", -1, 0, 9)).isEqualTo(-1);
        assertThat(options.texts("a")).isEmpty();
        assertThat(options.child("a").has("b")).isFalse();
    }

    @Test
    void takesOneValueOrAList() {
        assertThat(dbopt("{`a`: `x`}").texts("a")).containsExactly("x");
        assertThat(dbopt("{`a`: [`x`, 1]}").texts("a")).containsExactly("x", "1");
        assertThat(dbopt("[{}, {}]").list()).extracting(Options::path).containsExactly("dbopt[0]", "dbopt[1]");
        assertThat(dbopt("{}").list()).extracting(Options::path).containsExactly("dbopt");
    }

    @Test
    void leavesTheOriginalWholeWhenDroppingKeys() {
        Options options = dbopt("{`a`: {}, `b`: 1}");
        assertThat(options.without("a").has("a")).isFalse();
        assertThat(options.isObject("a")).isTrue();
        assertThat(options.isObject("b")).isFalse();
    }

    @Test
    void namesThePathOfAWrongValue() {
        assertThatThrownBy(
                        () -> dbopt("{`master`: {`port`: `x`}}").child("master").integer("port", 0, 1, 9))
                .hasMessage("dbopt.master.port must be a whole number from 1 to 9, not \"x\"");
        assertThatThrownBy(() -> dbopt("[]").has("a")).hasMessage("dbopt must be a JSON object, not a list");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.5", "1e999999999", "1e-999999999", "1e99999999999", "9223372036854775808", "``", "[]"})
    void refusesWhatIsNotALong(String value) {
        Options options = dbopt("{`n`: " + value + "}");
        assertThatThrownBy(() -> options.integer("n", 0, Long.MIN_VALUE, Long.MAX_VALUE))
                .isInstanceOf(ConfigException.class);
    }

    @Test
    void neverShowsSecrets() {
        Options options = dbopt("{`password`: `hunter2`, `url`: `hunter2`, `a`: {`password`: `hunter2`}}");
        assertThat(options.toString()).doesNotContain("hunter2");
        for (ThrowingCallable misuse : List.<ThrowingCallable>of(
                () -> options.integer("password", 0, 0, 1),
                () -> options.flag("url", false),
                () -> options.text("a"),
                () -> dbopt("`mysql://u:hunter2@h`").has("host"),
                () -> dbopt("{`password`: hunter2}"),
                () -> dbopt("{`password`: `\\uhunter2`}"))) {
            assertThatThrownBy(misuse).hasMessageNotContaining("hunt").hasNoCause();
        }
    }

    @Test
    void suggestsTheNearestKey() {
        assertThat(dbopt("{`README`: 1, `prot`: 1, `host`: 1}").unknown(List.of("host", "user", "port", "password")))
                .containsExactly(
                        "Ignoring the unknown configuration key \"dbopt.prot\"; the nearest known key is \"port\"");
    }

    static Stream<Arguments> syntaxErrors() {
        return Stream.of(
                Arguments.of("", "line 1, column 1: it is empty"),
                Arguments.of("{\r\n `a`: 1,\r\n}", "line 3, column 1: a comma must not come before }"),
                Arguments.of("[1,]", "line 1, column 4: a comma must not come before ]"),
                Arguments.of("{`a`: 1\n `b`: 2}", "line 2, column 2: expected a comma or }"),
                Arguments.of("{`a` 1}", "line 1, column 6: expected a colon"),
                Arguments.of("{'a': 1}", "line 1, column 2: keys and strings need plain double quotes"),
                Arguments.of("{a: 1}", "line 1, column 2: unexpected text"),
                Arguments.of("{`a`: yes}", "line 1, column 7: unexpected text"),
                Arguments.of("{\n  // note\n}", "line 2, column 3: JSON has no comments"),
                Arguments.of("{`a`: `C:\\x`}", "line 1, column 11: a string has a bad escape"),
                Arguments.of("{`a`: `x\n}", "line 1, column 7: a string lacks its closing quote"),
                Arguments.of("{`a`: 1\n", "line 1, column 8: the JSON ends too soon"),
                Arguments.of("{} {}", "line 1, column 4: unexpected text"),
                Arguments.of("[" + "9".repeat(5000) + "]", "line 1, column 2: this number is"),
                Arguments.of("[".repeat(100_000), "line 1, column 65: objects and lists are nested too deeply"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource
    void syntaxErrors(String json, String message) {
        assertThatThrownBy(() -> dbopt(json))
                .isInstanceOf(ConfigException.class)
                .hasMessageStartingWith("dbopt: " + message);
    }
}
