package org.gearsloth.engine.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verifyNoInteractions;
import static org.mockito.Mockito.when;

import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.Test;

class SubmitWarningsTest {
    private static final String SERIES = "{'func_name':'f','gearsloth':{'key':'k','cron':'%s'}}";

    private final Ledger ledger = mock(Ledger.class);

    @Test
    void aBulkSubmitGetsTenWarningsAtMostAndCostsNoRead() {
        List<NewTask> tasks = Stream.generate(() -> task("{'func_name':'f','delay':600}"))
                .limit(50)
                .toList();

        List<Receipt.Warning> warnings =
                SubmitWarnings.of(tasks, tasks.stream().map(task -> task.id()).toList(), ledger);

        assertThat(warnings).hasSize(10);
        assertThat(new Receipt(List.of(), warnings, true).messages().get(9))
                .startsWith("The task at index 9: ")
                .contains("delay");
        verifyNoInteractions(ledger);
    }

    @Test
    void aKeptSeriesIsWarnedOfOnlyIfItsScheduleDiffers() {
        when(ledger.json(any()))
                .thenReturn(Optional.of(
                        task(SERIES.formatted("@daily")).task().content().json()));

        assertThat(kept("@daily")).isEmpty();
        assertThat(kept("@hourly")).hasSize(1);
    }

    @Test
    void aDatabaseThatFailsNowCostsOnlyTheWarning() {
        when(ledger.json(any())).thenThrow(new StoreException(StoreException.Kind.UNAVAILABLE, "down", null));

        assertThat(kept("@hourly")).isEmpty();
    }

    private List<Receipt.Warning> kept(String cron) {
        return SubmitWarnings.of(List.of(task(SERIES.formatted(cron))), List.of("holder"), ledger);
    }

    private static NewTask task(String json) {
        return NewTask.of(Json.parse(json.replace('\'', '"').getBytes(UTF_8)), 0, ZoneOffset.UTC);
    }
}
