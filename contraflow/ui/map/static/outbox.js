// Sends what the user does to the server. Streamlit keeps only a component's latest value, so every
// message repeats the events that no scene has confirmed yet: quick clicks are all kept, in order.

const RETRY_MS = 2500;

export class Outbox {
  constructor() {
    this.sender = Math.random().toString(36).slice(2);
    /** @type {{number: number}[]} */
    this.waiting = [];
    this.count = 0;
    this.attempt = 0;
  }

  /** @param {{kind: string} & Record<string, unknown>} event */
  send(event) {
    this.waiting.push({ ...event, number: ++this.count });
    this.flush();
  }

  flush() {
    clearTimeout(this.retry);
    if (!this.waiting.length) return;
    Streamlit.setComponentValue({ sender: this.sender, events: this.waiting, attempt: ++this.attempt });
    this.retry = setTimeout(() => this.flush(), RETRY_MS);
  }

  /** @param {Scene["received"]} received */
  confirm([sender, number]) {
    if (sender === this.sender) this.waiting = this.waiting.filter((event) => event.number > number);
  }
}
