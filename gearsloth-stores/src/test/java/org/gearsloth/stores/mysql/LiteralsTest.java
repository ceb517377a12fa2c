package org.gearsloth.stores.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiteralsTest {

    @Test
    void aValueIsNeverReadAsSql() {
        assertThat(Literals.fill("(?, ?, ?, ?)", "?'\\", new byte[] {0, -1}, "", null))
                .isEqualTo("(x'3f275c', x'00ff', x'', NULL)");
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 9, 10, -1, -10, 1_700_000_000_000L, Long.MAX_VALUE, Long.MIN_VALUE})
    void numbersAreDecimal(long number) {
        assertThat(Literals.fill("?,?,?,?", number, number, number, 7)).isEqualTo((number + ",").repeat(3) + "7");
    }

    @Test
    void aTextMayHaveMoreBytesThanCharacters() {
        String text = "ä€🦥".repeat(100);

        assertThat(Literals.fill("ä = ? AND b", text))
                .isEqualTo("ä = x'" + HexFormat.of().formatHex(text.getBytes(UTF_8)) + "' AND b");
    }
}
