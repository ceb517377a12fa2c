package org.gearsloth.admin.internal.command;

import static java.util.stream.Collectors.joining;

import com.beust.jcommander.Parameter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.config.internal.TextFile;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.ledger.Deployment;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** Makes the store's policies and series match a file. */
final class ApplyCommand implements Command {
    @Parameter(names = "--dry-run")
    boolean dryRun;

    @Parameter(names = "--prune")
    boolean prune;

    @Override
    public String usage() {
        return """
                Usage: gearsloth apply FILE [OPTION]...

                Make policies and series match a file, all or nothing, and print what changes. A schedule's name is
                its key. A series that is unchanged keeps its id and its next time. The FILE - is standard input.

                {"default": {"deliveries": 10},
                 "functions": {"send-mail": {"rate": "100/m"}},
                 "schedules": {"nightly": {"func_name": "report", "gearsloth": {"cron": "30 3 * * *"}}}}

                Options:
                      --dry-run              only print what would change
                      --prune                also remove what an earlier apply declared and this file lacks
                """;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        if (operands.isEmpty()) {
            throw new UsageException("give the file to apply");
        }
        boolean piped = operands.get(0).equals("-");
        String text = TextFile.read(TextFile.path(piped ? "/dev/stdin" : operands.get(0)));
        DeploymentFile file = new DeploymentFile(piped ? "standard input" : operands.get(0), text, session.clock);
        file.warnings.forEach(warning -> session.terminal.complain("warning: " + warning));
        Deployment deployment = new Deployment(file.policies, file.series, session.clock.getZone(), prune);
        try {
            print(dryRun ? deployment.plan(session.ledger()) : session.changes().apply(deployment), session);
        } catch (StoreException e) {
            if (e.kind() != StoreException.Kind.IN_DOUBT) {
                throw e;
            }
            throw Exit.FAILED.because(
                    e.getMessage() + "; either all of the file or none is applied, so apply it again");
        }
        return Exit.OK;
    }

    private void print(List<Deployment.Step> steps, Session session) {
        if (session.json) {
            steps.forEach(step -> session.terminal.element(new JsonBuilder()
                    .put("action", word(step.action()))
                    .put("kind", kind(step))
                    .put("name", step.name())));
            session.terminal.endArray();
            return;
        }
        Table table = new Table(4);
        List<Deployment.Step> changes = steps.stream()
                .filter(step -> step.action() != Deployment.Action.KEEP)
                .toList();
        changes.forEach(step -> table.add(
                word(step.action()), kind(step), step.name().isEmpty() ? "policy" : step.name(), difference(step)));
        table.print(session.terminal);
        session.terminal.line((changes.isEmpty() ? "No changes" : Words.count(changes.size(), "change"))
                + (dryRun ? " to make" : " made") + "; " + (steps.size() - changes.size()) + " unchanged.");
    }

    private static String difference(Deployment.Step step) {
        Set<String> names = new TreeSet<>(step.before().keySet());
        names.addAll(step.after().keySet());
        return names.stream()
                .filter(name ->
                        !Objects.equals(step.before().get(name), step.after().get(name)))
                .map(name -> name.replaceFirst("^gearsloth\\.", "") + " "
                        + switch (step.action()) {
                            case CHANGE -> value(step.before(), name) + " -> " + value(step.after(), name);
                            case REMOVE -> value(step.before(), name);
                            default -> value(step.after(), name);
                        })
                .collect(joining(", "));
    }

    private static @Nullable String value(Map<String, String> settings, String name) {
        return Phrases.cell(settings.getOrDefault(name, "none"));
    }

    private static String kind(Deployment.Step step) {
        return step.kind() == Deployment.Kind.FUNCTION && step.name().equals(FunctionPolicies.DEFAULT)
                ? "default"
                : word(step.kind());
    }

    private static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }
}
