package org.gearsloth.admin.internal.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import java.time.Clock;
import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Fleet;
import org.gearsloth.config.Options;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.gearman.JobServer;
import org.gearsloth.task.internal.Functions;
import org.junit.jupiter.api.Test;

class DiagnosisTest {
    @Test
    void anOldJobServerIsAFault() {
        assertThat(faults("1.0.6")).singleElement().asString().contains("gearmand 1.0.6", "1.1.12 or later");
        assertThat(faults("1.1.12")).isEmpty();
    }

    @Test
    void gearmand2GetsANoteAboutItsKnownFault() {
        assertThat(findings(Finding.Level.NOTE, "2.0.0"))
                .singleElement()
                .asString()
                .contains("can lose another job");
        assertThat(faults("2.0.0")).isEmpty();
    }

    @Test
    void aQueueOfOurOwnIsPutDownToTheRoleThatShouldServeIt() {
        assertThat(faults("1.1.21", Protocol.deliveries("mine"), Protocol.REPORTS, "someone-elses"))
                .satisfiesExactly(
                        fault -> assertThat(fault).contains("controller mine", "Start that controller"),
                        fault -> assertThat(fault).contains("Upgrade the ejectors"));
    }

    private static List<String> faults(String version, String... unserved) {
        return findings(Finding.Level.FAULT, version, unserved);
    }

    /** Of an empty store, and a job server that has every role and a job for each of some functions. */
    private static List<String> findings(Finding.Level level, String version, String... unserved) {
        List<FunctionStatus> functions = Stream.concat(
                        Stream.of(Functions.SUBMIT, Functions.DONE, "c").map(name -> new FunctionStatus(name, 0, 0, 1)),
                        Stream.of(unserved).map(name -> new FunctionStatus(name, 1, 0, 0)))
                .toList();
        Fleet fleet = new Fleet(List.of(new Fleet.Server(mock(JobServer.class), null, version, functions, List.of())));
        Options options = Options.parse("dbopt", "{\"db_name\":\"in-memory\"}");
        try (Ledger ledger = Ledgers.open("sqlite", options, Clock.systemUTC(), true)) {
            return new Diagnosis(new Databases(ledger), fleet, "c", Diagnosis.LATE_MILLIS, System.currentTimeMillis())
                    .run(null).stream()
                            .filter(finding -> finding.level() == level)
                            .map(Finding::toString)
                            .toList();
        }
    }
}
