{- Order fulfilment: reserve the stock, authorise the card, buy a label, and wait for a person's approval.
   If any step fails, or approval takes too long, Troth takes back whatever was done. See README.md. -}

site Stock  -- a DTM TCC participant
site Card   -- an ordinary HTTP API: authorise, capture, void
site Label  -- speaks the site protocol

-- The run's input overrides these defaults.
val order =
  {. sku = "kettle", count = 1, amount = 49.90, card = "4242424242424242", address = "1 Quay Street",
     patience = minutes(10) .} + input

-- The person's answer, or a no once our patience ends.
def approved() =
  val answer = Receive("approval") | timer(order.patience, {. approved = false .})
  answer.approved

-- Each `>>` keeps the step's pledge. If a step halts there is no receipt, and so nothing is kept.
Stock({. sku = order.sku, count = order.count .}) >>
Card(order.card, order.amount) >payment>
Label(order.address) >label>
Ift(approved()) >>
{. payment = payment.id, tracking = label.tracking .}
