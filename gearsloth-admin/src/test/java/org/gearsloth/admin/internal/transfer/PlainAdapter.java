package org.gearsloth.admin.internal.transfer;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Clock;
import java.util.function.Function;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.store.Store;
import org.gearsloth.store.Transaction;

/** A real store that hides whatever a plug-in's adapter need not have. */
record PlainAdapter(StoreLedger full) implements Store {
    static Ledger over(Ledger full) {
        return new StoreLedger("old", new PlainAdapter(full.stores().get(0)), StoreSettings.DEFAULT, Clock.systemUTC());
    }

    @Override
    public <T> T write(Function<Transaction, T> work) {
        return full.write(real -> work.apply((Transaction) Proxy.newProxyInstance(
                Transaction.class.getClassLoader(),
                new Class<?>[] {Transaction.class},
                (proxy, method, arguments) -> method.isDefault()
                        ? InvocationHandler.invokeDefault(proxy, method, arguments)
                        : method.invoke(real, arguments))));
    }

    @Override
    public void close() {}
}
