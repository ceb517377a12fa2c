package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.gearsloth.admin.internal.Databases;
import org.gearsloth.admin.internal.FunctionNames;
import org.gearsloth.admin.internal.PolicyEdit;
import org.gearsloth.engine.ledger.Declared;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;

/** Lists policies, or changes one. */
final class PolicyCommand implements Command {
    @ParametersDelegate
    PolicyFlags flags = new PolicyFlags();

    @Parameter(names = "--clear")
    boolean clear;

    @Override
    public String usage() {
        return """
                Usage: gearsloth policy [FUNCTION] [OPTION]...

                List the policies, or change a function's: its limits, and the defaults for its tasks. It holds on
                every host, and for the tasks that are stored already. A setting that is not given stays, and the
                value none removes one. --json prints policies as 'gearsloth apply' takes them.

                Options:
                """ + PolicyFlags.USAGE + """
                      --clear                remove the policy, or with other options start from an empty one
                """;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        Map<String, String> settings = flags.settings();
        boolean change = clear || !settings.isEmpty();
        if (operands.isEmpty() && !change) {
            Databases.Gathered<Map<String, Policy>> all =
                    session.databases().gather(store -> List.of(store.policies().stored()));
            Map<String, Policy> policies = new TreeMap<>();
            all.items().forEach(each -> each.forEach(policies::putIfAbsent));
            print(policies, "No function has a policy.", session);
            return session.completeBut(all.down());
        }
        String function = operands.isEmpty() ? "" : operands.get(0);
        FunctionNames.check(function);
        Optional<Policy> policy =
                Optional.ofNullable(session.ledger().policies().stored().get(function));
        if (change) {
            try {
                policy = PolicyEdit.apply(clear ? Policy.NONE : policy.orElse(Policy.NONE), settings);
            } catch (BadInputException e) {
                throw PolicyFlags.refusal(e);
            }
            session.changes().setPolicy(function, policy.orElse(null));
        }
        print(
                policy.map(set -> Map.of(function, set)).orElse(Map.of()),
                function + " has no policy" + (change ? " now." : "."),
                session);
        return Exit.OK;
    }

    private static void print(Map<String, Policy> policies, String none, Session session) {
        if (session.json) {
            Map<String, Json> settings = new LinkedHashMap<>();
            policies.forEach((function, policy) -> settings.put(function, Declared.settings(policy)));
            DeploymentFile.print(DeploymentFile.FUNCTIONS, settings, session.terminal);
        } else if (policies.isEmpty()) {
            session.terminal.note(none);
        } else {
            Table table = new Table(2).add("FUNCTION", "POLICY");
            policies.forEach((function, policy) -> table.add(function, PolicyFlags.describe(policy)));
            table.print(session.terminal);
        }
    }
}
