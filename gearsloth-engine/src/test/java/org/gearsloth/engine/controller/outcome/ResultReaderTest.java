package org.gearsloth.engine.controller.outcome;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.gearsloth.engine.model.Report;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResultReaderTest {
    private static final int KEPT = 100_000;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'gearsloth':{'snooze':90}}                  | SNOOZED | 90000 | ``
            `  { 'gearsloth' : {'snooze': '1h 30m'} }  ` | SNOOZED | 5400000 | ``
            {'gearsloth':{'snooze':0}}                   | SNOOZED | 0     | ``
            {'gearsloth':{'give_up':'no such user'}}     | GAVE_UP | 0     | no such user
            """)
    void aSteeringObjectSteers(String result, Report.Kind kind, long millis, String text) {
        assertThat(read(result + "\n")).isEqualTo(new Report.News(new TaskRef.ById("id"), "token", kind, millis, text));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "gearsloth",
                "{'gearsloth':{'snooze':1}",
                "[{'gearsloth':{'snooze':1}}]",
                "{'gearsloth':{'snooze':1},'own':1}",
                "{'gearsloth':{'snooze':1,'give_up':'x'}}",
                "{'gearsloth':{'snooze':-1}}",
                "{'gearsloth':{'snooze':'soon'}}",
                "{'gearsloth':{'snooze':null}}",
                "{'gearsloth':{'snooze':false}}",
                "{'gearsloth':{'snooze':''}}",
                "{'gearsloth':{'give_up':true}}",
                "{'gearsloth':{'Snooze':1}}",
                "{'gearsloth':'snooze'}",
                "{'gearsloth':{'steps':[],'own':1}}",
                "{'gearsloth':{'steps':[]},'own':1}"
            })
    void whatOnlyLooksLikeOneIsASuccess(String result) {
        assertThat(read(result))
                .isInstanceOfSatisfying(
                        Report.Done.class, done -> assertThat(done.result()).hasSize(result.length()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'gearsloth':{'steps':[]}}",
                "\ufeff \r\n{ 'gearsloth' : { 'steps' : null } }\r\n",
                "{'gearsloth':{'steps':'wrong'}}"
            })
    void stepsAreReportedAsTheyCame(String result) {
        assertThat(read(result))
                .isInstanceOfSatisfying(
                        Report.Steps.class, steps -> assertThat(steps.result()).isEqualTo(bytes(result)));
    }

    @Test
    void stepsAreReportedWholeWhateverTheirSize() {
        String result = "{'gearsloth':{'steps':['" + "x".repeat(3 * KEPT) + "']}}";

        assertThat(read(result).size()).isEqualTo(result.length());
    }

    @Test
    void stepsThatWereCutOrAreNestedTooDeepFailTheTaskForGood() {
        String cut = ("{'gearsloth':{'steps':['" + "x".repeat(KEPT)).substring(0, KEPT + 1);
        String deep = "{'gearsloth':{'steps':" + "[".repeat(300) + "]".repeat(300) + "}}";

        assertThat(List.of(read(cut), read(deep)))
                .map(Report.News.class::cast)
                .allMatch(news -> news.kind() == Report.Kind.GAVE_UP)
                .map(Report.News::text)
                .satisfiesExactly(
                        text -> assertThat(text).contains("larger than the 16 MiB"),
                        text -> assertThat(text).contains("nested deeper"));
    }

    @Test
    void aLongResultKeepsOneByteMoreThanIsNeeded() {
        assertThat(read("x".repeat(KEPT)).size()).isEqualTo(KEPT);
        assertThat(read("x".repeat(2 * KEPT)).size()).isEqualTo(KEPT + 1);
    }

    private static Report read(String result) {
        return new ResultReader(new TaskRef.ById("id"), "token", KEPT).read(bytes(result), 0);
    }

    private static byte[] bytes(String result) {
        return result.replace('\'', '"').getBytes(UTF_8);
    }
}
