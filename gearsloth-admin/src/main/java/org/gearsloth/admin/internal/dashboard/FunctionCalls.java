package org.gearsloth.admin.internal.dashboard;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.change.Changes;
import org.gearsloth.admin.internal.change.PolicyEdit;
import org.gearsloth.admin.internal.query.FunctionNames;
import org.gearsloth.admin.internal.query.JsonArrays;
import org.gearsloth.engine.ledger.Declared;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Answers the page's calls about a function: its pause, those of its groups, and its policy. */
record FunctionCalls(Ledger ledger) {
    /** As {@link PolicyEdit} names them. */
    private static final List<String> SETTINGS = Policy.NAMES.stream()
            .flatMap(name -> name.equals("backoff") ? Stream.of("backoff.factor", "backoff.max") : Stream.of(name))
            .sorted()
            .toList();

    JsonBuilder setPaused(Form form, boolean paused) {
        String function = function(form);
        String group = form.get("group");
        if (group == null) {
            new Changes(ledger).setPaused(function, paused);
        } else {
            FunctionNames.checkGroup(group);
            new Changes(ledger).setGroupPaused(function, group, paused);
        }
        return new JsonBuilder().put("func_name", function).put("paused", paused);
    }

    JsonBuilder policies() {
        return new JsonBuilder()
                .putJson(
                        "policies",
                        JsonArrays.of(
                                new TreeMap<>(ledger.policies().stored()).entrySet(),
                                policy -> json(policy.getKey(), policy.getValue())));
    }

    /** Changes the settings that the request names, and keeps the others. */
    JsonBuilder setPolicy(Form form) {
        String function = form.get("default") == null ? function(form) : FunctionPolicies.DEFAULT;
        Map<String, String> settings = new LinkedHashMap<>();
        SETTINGS.stream().filter(form.values()::containsKey).forEach(name -> settings.put(name, form.require(name)));
        Optional<Policy> policy =
                PolicyEdit.apply(ledger.policies().stored().getOrDefault(function, Policy.NONE), settings);
        new Changes(ledger).setPolicy(function, policy.orElse(null));
        return json(function, policy.orElse(Policy.NONE));
    }

    private static JsonBuilder json(String function, Policy policy) {
        return new JsonBuilder()
                .put("func_name", function)
                .putJson("policy", Declared.settings(policy).text());
    }

    private static String function(Form form) {
        String function = form.require("function");
        FunctionNames.check(function);
        return function;
    }
}
