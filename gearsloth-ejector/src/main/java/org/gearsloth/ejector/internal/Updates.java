package org.gearsloth.ejector.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;

/** Reads what a controller of any make sends to {@code delayedJobDone} and {@code delayedJobUpdate}. */
final class Updates {
    private static final Set<String> FIELDS = Set.of("id", "extend", "error", "defer");

    private Updates() {}

    static List<Report> done(byte[] request) {
        return List.of(new Report.Done(TaskRef.byId(Fields.of(Json.parse(request), FIELDS))));
    }

    static List<Report> update(byte[] json) {
        Fields request = Fields.of(Json.parse(json), FIELDS);
        TaskRef task = TaskRef.byId(request);
        Json error = request.get("error");
        Json defer = request.get("defer");
        List<Report> reports = new ArrayList<>();
        if (request.get("extend") != null) {
            reports.add(new Report.News(task, "", Kind.EXTENDED, request.nonNegativeMillis("extend")));
        }
        boolean deferred = defer != null && defer.text().equals("true");
        if (error != null) {
            // Beside either of the others, an error says how it is going, and does not end the delivery.
            Kind kind = reports.isEmpty() && !deferred ? Kind.FAILED : Kind.NOTED;
            reports.add(new Report.News(task, "", kind, -1, error.text()));
        }
        if (deferred) {
            reports.add(new Report.News(task, "", Kind.RETURNED, 0));
        }
        if (reports.isEmpty()) {
            throw new BadInputException("An update needs \"extend\", \"error\" or \"defer\": true");
        }
        return reports;
    }
}
