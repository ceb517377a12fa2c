package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.FunctionNames;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;

/** Lists policies, or changes one. */
final class PolicyCommand implements Command {
    @ParametersDelegate
    PolicyFlags flags = new PolicyFlags();

    @Parameter(names = "--clear")
    boolean clear;

    @Parameter(names = "--default")
    boolean isDefault;

    @Override
    public String usage() {
        return """
                Usage: gearsloth policy [FUNCTION | --default] [OPTION]...

                List the policies, or change a function's: its limits, and the defaults for its tasks. It holds on
                every host, and for the tasks that are stored already. A setting that is not given stays, and the
                value none removes one. --json prints policies as 'gearsloth apply' takes them.

                Options:
                """ + PolicyFlags.USAGE + """
                      --clear                remove the policy, or with other options start from an empty one
                      --default              the policy under every function's own; it takes no limits
                """ + PolicyFlags.RATE_USAGE;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        boolean change = clear || !flags.settings().isEmpty();
        if (operands.isEmpty() && !isDefault && !change) {
            Databases.Gathered<Map<String, Policy>> all =
                    session.databases().gather(store -> List.of(store.policies().stored()));
            Map<String, Policy> policies = new TreeMap<>();
            all.items().forEach(each -> each.forEach(policies::putIfAbsent));
            print(policies, "No function has a policy.", session);
            return session.completeBut(all.down());
        }
        String function = function(operands);
        Map<String, Policy> stored = session.ledger().policies().stored();
        Optional<Policy> policy = Optional.ofNullable(stored.get(function));
        if (change) {
            policy = flags.applyTo(
                    clear ? Policy.NONE : policy.orElse(Policy.NONE),
                    function,
                    stored.getOrDefault(FunctionPolicies.DEFAULT, Policy.NONE));
            session.changes().setPolicy(function, policy.orElse(null));
        }
        print(
                policy.map(set -> Map.of(function, set)).orElse(Map.of()),
                (isDefault ? "There is no default policy" : function + " has no policy") + (change ? " now." : "."),
                session);
        return Exit.OK;
    }

    private String function(List<String> operands) {
        if (isDefault && !operands.isEmpty()) {
            throw new UsageException("give either a function or --default");
        }
        if (isDefault) {
            return FunctionPolicies.DEFAULT;
        }
        String function = operands.isEmpty() ? "" : operands.get(0);
        FunctionNames.check(function);
        return function;
    }

    private static void print(Map<String, Policy> policies, String none, Session session) {
        if (session.json) {
            DeploymentFile.printPolicies(policies, session.terminal);
        } else if (policies.isEmpty()) {
            session.terminal.note(none);
        } else {
            Table table = new Table(2).add("FUNCTION", "POLICY");
            policies.forEach((function, policy) -> table.add(
                    function.equals(FunctionPolicies.DEFAULT) ? "(default)" : function, PolicyFlags.describe(policy)));
            table.print(session.terminal);
        }
    }
}
