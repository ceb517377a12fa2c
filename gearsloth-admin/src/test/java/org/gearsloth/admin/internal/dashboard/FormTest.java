package org.gearsloth.admin.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.gearsloth.engine.web.Refusal;
import org.junit.jupiter.api.Test;

class FormTest {
    @Test
    void decodesValuesAndDropsEmptyOnes() {
        assertThat(Form.parse("function=a+%26%C3%A4&key=x=y&state=&bare").values())
                .isEqualTo(Map.of("function", "a &ä", "key", "x=y"));
    }

    @Test
    void namesAParameterThatIsMissing() {
        assertThatThrownBy(() -> Form.parse(null).require("id"))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("\"id\"");
    }
}
