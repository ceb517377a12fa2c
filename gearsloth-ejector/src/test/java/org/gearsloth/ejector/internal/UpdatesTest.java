package org.gearsloth.ejector.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.Test;

class UpdatesTest {
    @Test
    void anErrorAloneEndsTheDelivery() {
        assertThat(kinds("{'id':'a','error':'no'}")).containsExactly(Kind.FAILED);
    }

    @Test
    void besideAnExtensionOrADeferralItIsOnlyNoted() {
        assertThat(kinds("{'id':'a','error':'slow','extend':'5m'}")).containsExactly(Kind.EXTENDED, Kind.NOTED);
        assertThat(kinds("{'id':'a','error':'full','defer':true}")).containsExactly(Kind.NOTED, Kind.RETURNED);
    }

    @Test
    void anUpdateMustSaySomething() {
        assertThatThrownBy(() -> kinds("{'id':'a','defer':false}"))
                .hasMessageContaining("\"extend\", \"error\" or \"defer\"");
    }

    @Test
    void anIdOfGearsloth03Ejects() {
        assertThat(Updates.done(json("{'id':{'task_id':7,'db_id':'x'},'func_name':'f'}")))
                .containsExactly(new Report.Done(new TaskRef.Legacy(7, "x")));
    }

    private static List<Kind> kinds(String request) {
        return Updates.update(json(request)).stream()
                .map(report -> ((Report.News) report).kind())
                .toList();
    }

    private static byte[] json(String text) {
        return text.replace('\'', '"').getBytes(UTF_8);
    }
}
