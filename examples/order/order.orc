{- Order fulfilment: reserve the stock, authorise the card, buy a label, and wait for a person's approval.
   If any step fails, or the order takes too long, Troth takes back whatever was done. See README.md. -}

site Stock  -- a DTM TCC participant
site Card   -- an ordinary HTTP API: authorise, capture, void
site Label  -- speaks the site protocol

-- The run's input overrides these defaults.
val order =
  {. sku = "kettle", count = 1, amount = 49.90, card = "4242424242424242", address = "1 Quay Street",
     patience = minutes(10) .} + input

-- `>>` and `>x>` keep each step's pledge on the way to the receipt.
def fulfil() =
  Stock({. sku = order.sku, count = order.count .}) >>
  Card(order.card, order.amount) >payment>
  Label(order.address) >label>
  Receive("approval") >answer>
  Ift(answer.approved) >>
  {. payment = payment.id, tracking = label.tracking .}

-- Whichever comes first: the receipt, a step that fails, or the end of our patience.
val outcome = (Some(fulfil()) ; None()) | timer(order.patience, None())

-- With no receipt the run has no result, and so keeps nothing.
outcome >Some(receipt)> receipt
