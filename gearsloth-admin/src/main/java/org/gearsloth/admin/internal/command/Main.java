package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.function.Supplier;
import org.gearsloth.config.ConfigException;
import org.gearsloth.engine.config.Arguments;
import org.gearsloth.engine.config.SharedFlags;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Spelling;
import org.jspecify.annotations.Nullable;

/** The entry point of {@code gearsloth}. The launcher gives its own name as the first argument. */
public final class Main {
    private static final String USAGE = """
            Usage: gearsloth SUBCOMMAND [ARGUMENT]... [OPTION]...

            See and steer the tasks of Gearsloth.

            Subcommands:
              submit      schedule one task, or many from a file
              work        serve a function with a command or a URL
              list        list tasks by phase, function and time
              history     list the tasks that have ended
              show        show one task, with its payload, errors and result
              cancel      remove one task, or many
              reschedule  give a task a new time
              retry       run one task again, or many that have failed
              purge       remove failed tasks, or history
              pause       stop sending a function's tasks
              resume      send a paused function's tasks again
              series      list recurring tasks, with their next and last runs
              preview     print the next times of a schedule
              policy      list or set the limits and defaults of functions
              apply       make policies and series match a file
              stats       count tasks by function and phase
              export      write the whole store as JSON Lines, to move it or back it up
              import      add an export to the store
              check       test the installation, and say what to do about each fault
              dashboard   serve the dashboard

            Options:
                  --version              print the version, and exit
              -h, --help                 print this help, and exit

            'gearsloth SUBCOMMAND --help' prints a subcommand's options.

            Exit codes: 0 done, 1 failed, 2 usage error, 3 no such task, 4 done in part, 5 not confirmed.
            """;

    private static final String COMMON_USAGE = "\nCommon options:\n" + SharedFlags.USAGE + """
                  --json                 print JSON
              -h, --help                 print this help, and exit
            """;

    private static final Map<String, Supplier<Command>> COMMANDS = Map.ofEntries(
            Map.entry("submit", SubmitCommand::new),
            Map.entry("work", WorkCommand::new),
            Map.entry("list", ListCommand::new),
            Map.entry("history", HistoryCommand::new),
            Map.entry("show", ShowCommand::new),
            Map.entry("cancel", CancelCommand::new),
            Map.entry("reschedule", RescheduleCommand::new),
            Map.entry("retry", RetryCommand::new),
            Map.entry("purge", PurgeCommand::new),
            Map.entry("pause", () -> new PauseCommand(true)),
            Map.entry("resume", () -> new PauseCommand(false)),
            Map.entry("series", SeriesCommand::new),
            Map.entry("preview", PreviewCommand::new),
            Map.entry("policy", PolicyCommand::new),
            Map.entry("apply", ApplyCommand::new),
            Map.entry("stats", StatsCommand::new),
            Map.entry("check", CheckCommand::new),
            Map.entry("export", ExportCommand::new),
            Map.entry("import", ImportCommand::new),
            Map.entry("dashboard", DashboardCommand::new));

    private Main() {}

    public static void main(String[] args) {
        Terminal terminal = new Terminal();
        // Standard output is for results alone, so the log goes to standard error.
        System.setOut(System.err);
        // A daemon waits for its database, and logs that. A command reports the failure itself.
        System.setProperty("tinylog.level@org.gearsloth.engine.storage.WatchedStore", "off");
        List<String> words = List.of(args).subList(1, args.length);
        Exit exit;
        try {
            exit = run(words, terminal);
            terminal.flush();
        } catch (UsageException e) {
            terminal.complain(e.getMessage());
            boolean known = !words.isEmpty() && command(words.get(0)) != null;
            terminal.note("Try 'gearsloth " + (known ? words.get(0) + " " : "") + "--help'.");
            exit = Exit.USAGE;
        } catch (Exit.Failure e) {
            terminal.complain(e.getMessage());
            exit = e.exit;
        } catch (ConfigException | StoreException | BadInputException | ServiceConfigurationError e) {
            terminal.complain(e.getMessage());
            exit = Exit.FAILED;
        }
        System.exit(exit.code);
    }

    private static Exit run(List<String> words, Terminal terminal) {
        if (words.isEmpty()) {
            throw new UsageException("a subcommand is missing");
        }
        String name = words.get(0);
        Command command = command(name);
        if (command != null) {
            return run(command, words.subList(1, words.size()), terminal);
        }
        if (name.equals("help") && words.size() > 1) {
            return run(List.of(words.get(1), "--help"), terminal);
        }
        switch (name) {
            case "-h", "--help", "help" -> terminal.text(USAGE);
            case "--version" -> terminal.line("gearsloth " + org.gearsloth.engine.daemon.Main.version());
            default ->
                throw new UsageException(
                        name.startsWith("-")
                                ? "options go after the subcommand"
                                : "unknown subcommand " + name + "; the nearest is "
                                        + Spelling.likeliest(name, COMMANDS.keySet())
                                                .orElseThrow());
        }
        return Exit.OK;
    }

    private static Exit run(Command command, List<String> words, Terminal terminal) {
        if (words.stream().anyMatch(word -> word.indexOf('\uFFFD') >= 0)) {
            throw new UsageException("an argument is not text in this locale's encoding; try LC_ALL=C.UTF-8");
        }
        SharedFlags shared = new SharedFlags();
        CommonFlags common = new CommonFlags();
        List<String> operands = Arguments.parse(words.toArray(String[]::new), command, shared, common);
        if (common.help) {
            terminal.text(command.usage() + COMMON_USAGE);
            return Exit.OK;
        }
        if (operands.size() > command.maxOperands()) {
            // They are not repeated: they may be pieces of JSON that the shell split, with a password among them.
            throw new UsageException("too many arguments; put quotes around a value that has spaces");
        }
        try (Session session = new Session(shared, terminal, common.json)) {
            return command.run(operands, session);
        }
    }

    private static @Nullable Command command(String name) {
        Supplier<Command> command = COMMANDS.get(name);
        return command == null ? null : command.get();
    }

    private static final class CommonFlags {
        @Parameter(names = {"-h", "--help"})
        boolean help;

        @Parameter(names = "--json")
        boolean json;
    }
}
