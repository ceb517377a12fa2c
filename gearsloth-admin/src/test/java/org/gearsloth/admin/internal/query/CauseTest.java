package org.gearsloth.admin.internal.query;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CauseTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            HTTP 502 for order 104233                        | HTTP 502 for order …
            550 <ann.lee@example.com>: no such mailbox       | 550 <…>: no such mailbox
            No row 3f2b8c1e-9a4d-4f6b-8123-0c5d7e9f1a2b here | No row … here
            Task 01mac7c8hx06cgbhcs5jvw15qm timed out        | Task … timed out
            ConnectionRefusedException                       | ConnectionRefusedException
            """)
    void particularsAreLeftOutAndTheRestFindsTheError(String error, String pattern) {
        assertThat(Cause.of(error + "\n  at line 7").text()).isEqualTo(pattern);
        assertThat(error).contains(new Cause(pattern).longestPiece());
        assertThat(new Cause(pattern).longestPiece()).hasSizeGreaterThan(5);
    }
}
