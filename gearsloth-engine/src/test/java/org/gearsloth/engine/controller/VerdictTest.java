package org.gearsloth.engine.controller;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import org.gearsloth.engine.delivery.Envelope;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.model.Report;
import org.gearsloth.task.internal.TaskRef;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VerdictTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'gearsloth':{'snooze':90}}                  | SNOOZED | 90000 | ``
            `  { 'gearsloth' : {'snooze': '1h 30m'} }  ` | SNOOZED | 5400000 | ``
            {'gearsloth':{'snooze':0}}                   | SNOOZED | 0     | ``
            {'gearsloth':{'give_up':'no such user'}}     | GAVE_UP | 0     | no such user
            """)
    void aSteeringObjectSteers(String result, Report.Kind kind, long millis, String text) {
        assertThat(verdict(result + "\n"))
                .isEqualTo(new Report.News(new TaskRef.ById("id"), "token", kind, millis, text));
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
                "{'gearsloth':'snooze'}"
            })
    void whatOnlyLooksLikeOneIsASuccess(String result) {
        assertThat(verdict(result))
                .isInstanceOfSatisfying(
                        Report.Done.class, done -> assertThat(done.result()).hasSize(result.length()));
    }

    private static Report verdict(String result) {
        Assignment job = mock(Assignment.class);
        when(job.unique()).thenReturn("id:token");
        when(job.payload())
                .thenReturn(new Envelope(1, 0, 1, 0, "", () -> "{\"func_name\":\"f\"}".getBytes(UTF_8)).toBytes());
        return Verdict.of(
                ReceivedDelivery.watched(job), result.replace('\'', '"').getBytes(UTF_8), 0);
    }
}
